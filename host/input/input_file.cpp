#include "host/input/input_file.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "host/input/missing_file.hpp"
#include "host/mesh/foreign_formats.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {

namespace {

std::string with_slashes(const Value& path) {
    std::string text(trimmed(text_of(path)));
    std::replace(text.begin(), text.end(), '\\', '/');
    return text;
}

}  // namespace

std::optional<std::string> locate_input(const Section& section, const Case& description) {
    namespace fs = std::filesystem;
    const Value& value = *section.peek("file");
    const fs::path beside = fs::path(description.source).parent_path();
    for (const fs::path& folder : {beside, value.origin.line == 0 ? fs::path() : beside}) {
        for (const std::string& name : {value.text, with_slashes(value)}) {
            std::error_code ignored;
            if (fs::exists(folder / name, ignored) && !fs::is_directory(folder / name, ignored)) {
                return (folder / name).string();
            }
        }
    }
    return std::nullopt;
}

std::optional<std::string_view> take_shipped(Section& section, const Case& description, const std::string& folder,
                                             const std::vector<EmbeddedFile>& files) {
    const std::string& name = text_of(*section.peek("file"));
    for (const EmbeddedFile& shipped : files) {
        if (name.substr(0, name.rfind('.')) == fmt::format("{}/{}", folder, shipped.name) &&
            !locate_input(section, description)) {
            section.take("file");
            return shipped.text;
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
        const fs::path sought = fs::path(description.source).parent_path() / with_slashes(value);
        refuse_foam_folder(sought.string());
        throw InputError(value.origin,
                         fmt::format("there is no file {}. {}", sought.string(), advice_on_missing_file(sought)));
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
