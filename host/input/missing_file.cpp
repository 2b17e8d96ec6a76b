#include "host/input/missing_file.hpp"

#include <algorithm>

#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {

namespace {

namespace fs = std::filesystem;

// A name with a question mark for each letter beyond ASCII, whether its accent is a character of its own or not.
struct Outline {
    std::string letters;
    bool has_loose_accent = false;

    explicit Outline(std::string_view name) {
        while (!name.empty()) {
            const std::string_view character = first_character(name);
            if (!letters.empty() && "\u0300" <= character && character <= "\u036F") {
                letters.back() = '?';
                has_loose_accent = true;
            } else {
                letters += is_ascii(character) ? character[0] : '?';
            }
            name.remove_prefix(character.size());
        }
    }
};

std::optional<std::string> advice_on_likeness(const std::string& typed, const std::string& stored) {
    if (typed != stored && are_alike(typed, stored)) {
        return "Did you mean " + in_quotes(stored) + "? In a path, letter case and punctuation count";
    }
    const Outline one(typed);
    const Outline other(stored);
    if (one.has_loose_accent != other.has_loose_accent && one.letters == other.letters) {
        return in_quotes(stored) + " is there, but one of the two names has its accents as characters of their own, " +
               "as on macOS. Copy the name from the folder";
    }
    return std::nullopt;
}

}  // namespace

std::string advice_on_missing_file(const fs::path& sought) {
    std::error_code ignored;
    if (fs::is_directory(sought, ignored)) {
        return "That is a folder: name a file in it";
    }
    const std::string& text = sought.native();
    if (std::any_of(text.begin(), text.end(), [](unsigned char letter) { return letter < ' '; })) {
        return "A backslash starts an escape, so write / between folders";
    }
    fs::path folder = ".";
    auto part = sought.begin();
    for (; part != sought.end() && fs::exists(folder / *part, ignored); ++part) {
        folder /= *part;
    }
    for (fs::directory_iterator entry(folder, ignored); part != sought.end() && entry != fs::directory_iterator();
         entry.increment(ignored)) {
        if (const std::optional<std::string> advice = advice_on_likeness(*part, entry->path().filename())) {
            return *advice;
        }
    }
    return "Give a path relative to the case file";
}

}  // namespace fluxmarch
