#include "host/input/case_file.hpp"

#include <filesystem>

#include <fmt/format.h>

#include "host/text/open_input.hpp"
#include "host/text/read_file.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {

namespace {

namespace fs = std::filesystem;

// It also names the default folder of results, so it must not lead out of out/.
std::string name_of_file(const fs::path& path) {
    const std::string stem = fs::path(without_packing(path.string())).stem().string();
    return stem.find_first_not_of('.') == std::string::npos ? "case" : stem;
}

}  // namespace

Names names_of(const std::vector<EmbeddedFile>& cases) {
    Names names;
    for (const EmbeddedFile& entry : cases) {
        names.emplace_back(entry.name);
    }
    return names;
}

CaseFile find_embedded(const std::string& name, const std::vector<EmbeddedFile>& cases, const std::string& noun) {
    const Names names = names_of(cases);
    if (const std::optional<std::size_t> found = find_name(name, names)) {
        return {names[*found], names[*found] + ".toml", std::string(cases[*found].text)};
    }
    throw InputError(fmt::format("there is no {} {}. {}", noun, in_quotes(name), suggest(name, names)));
}

CaseFile find_case(const std::string& path_or_name) {
    std::error_code unreadable;
    const fs::file_status status = fs::status(path_or_name, unreadable);
    if (fs::exists(status) && !fs::is_directory(status)) {
        return {name_of_file(path_or_name), path_or_name, read_file(path_or_name, largest_case, "a case")};
    }
    if (path_or_name.find_first_of("/.") == std::string::npos) {
        return find_embedded(path_or_name, shipped_cases(), "file or shipped case");
    }
    const std::optional<std::string> shipped = near_miss(name_of_file(path_or_name), names_of(shipped_cases()));
    throw InputError(
        {path_or_name, 0, ""},
        fmt::format("{}. Give the path of a case file, or the name of a shipped case{}",
                    fs::is_directory(status) ? "this is a folder" : "cannot open it (" + unreadable.message() + ")",
                    shipped ? fmt::format(". Did you mean \"{}\"?", *shipped) : " from `fluxmarch cases`"));
}

}  // namespace fluxmarch
