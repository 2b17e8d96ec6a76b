#include "host/text/printable.hpp"

#include <fmt/format.h>

#include "host/text/encoding.hpp"

namespace fluxmarch {
namespace {

bool is_control_character(std::string_view character) {
    return character < " " || character == "\x7F" || (character >= "\xC2\x80" && character <= "\xC2\x9F");
}

// keeps_break(rest) judges a line break by the text that follows it.
template <class KeepsBreak>
std::string with_escapes(std::string_view text, const KeepsBreak& keeps_break) {
    std::string result;
    while (!text.empty()) {
        const std::string_view character = first_character(text);
        const bool is_valid = is_valid_character(character);
        text.remove_prefix(is_valid ? character.size() : 1);
        if (!is_valid) {
            result += fmt::format("\\x{:02x}", static_cast<unsigned char>(character.front()));
        } else if (is_control_character(character) && !(character == "\n" && keeps_break(text))) {
            // In UTF-8 the last byte of each of these is its code.
            result += fmt::format("\\u{:04x}", static_cast<unsigned char>(character.back()));
        } else {
            result += character;
        }
    }
    return result;
}

}  // namespace

std::string printable(std::string_view text) {
    return with_escapes(text, [](std::string_view /*rest*/) { return false; });
}

std::string printable_lines(std::string_view text) {
    return with_escapes(text, [](std::string_view /*rest*/) { return true; });
}

std::string printable_message(std::string_view text) {
    return with_escapes(text, [](std::string_view rest) { return rest.substr(0, 2) == "  "; });
}

}  // namespace fluxmarch
