#include "host/case/input_file.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "host/text/spelling.hpp"

namespace fluxmarch {

std::optional<std::string> locate_input(const Section& section, const Case& description) {
    namespace fs = std::filesystem;
    const Value& value = *section.peek("file");
    std::string from_windows(trimmed(text_of(value)));
    std::replace(from_windows.begin(), from_windows.end(), '\\', '/');
    const fs::path beside = fs::path(description.source).parent_path();
    for (const fs::path& folder : {beside, value.origin.line == 0 ? fs::path() : beside}) {
        for (const std::string& name : {value.text, from_windows}) {
            std::error_code ignored;
            if (fs::exists(folder / name, ignored) && !fs::is_directory(folder / name, ignored)) {
                return (folder / name).string();
            }
        }
    }
    return std::nullopt;
}

std::string take_input(Section& section, const Case& description, Warnings& warnings) {
    namespace fs = std::filesystem;
    const Value& value = *section.peek("file");
    const std::optional<std::string> path = locate_input(section, description);
    std::error_code ignored;
    if (!path) {
        const fs::path sought = fs::path(description.source).parent_path() / value.text;
        const bool has_escape =
            std::any_of(value.text.begin(), value.text.end(), [](unsigned char letter) { return letter < ' '; });
        throw InputError(
            value.origin,
            fmt::format("there is no file {}. {}", sought.string(),
                        has_escape ? "A backslash starts an escape, so write / between folders"
                                   : (fs::is_directory(sought, ignored) ? "That is a folder: name a file in it"
                                                                        : "Give a path relative to the case file")));
    }
    // Paths are compared, since fs::equivalent fails for a pipe.
    if (value.origin.line == 0 && fs::exists(value.text, ignored) &&
        fs::weakly_canonical(value.text, ignored) != fs::weakly_canonical(*path, ignored)) {
        warnings.add(
            value.origin,
            fmt::format("this is {}, beside the case. Give a whole path for the one in the working folder", *path));
    }
    section.take_as("file", fs::absolute(*path).lexically_normal().string());
    return *path;
}

}  // namespace fluxmarch
