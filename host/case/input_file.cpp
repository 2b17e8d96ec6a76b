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

std::string take_input(Section& section, const Case& description) {
    namespace fs = std::filesystem;
    const std::optional<std::string> path = locate_input(section, description);
    if (!path) {
        const fs::path sought = fs::path(description.source).parent_path() / section.peek("file")->text;
        throw InputError(section.origin("file"),
                         fmt::format("there is no file {}. Give a path relative to the case file", sought.string()));
    }
    section.take_as("file", fs::absolute(*path).lexically_normal().string());
    return *path;
}

}  // namespace fluxmarch
