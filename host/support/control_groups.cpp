#include "host/support/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>

namespace fluxmarch {
namespace {

bool lists(const std::string& commas, const std::string& word) {
    return ("," + commas + ",").find("," + word + ",") != std::string::npos;
}

// A line is "number:controllers:path". That of version 2 names no controller.
std::optional<std::filesystem::path> own_group(const std::string& controller, const std::filesystem::path& root) {
    std::ifstream file(root / "proc/self/cgroup");
    for (std::string number, controllers, path;
         std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, path);) {
        if (lists(controllers, controller)) {
            return path;
        }
    }
    return std::nullopt;
}

}  // namespace

std::vector<std::filesystem::path> control_groups(const std::string& controller, const std::filesystem::path& root) {
    std::vector<std::filesystem::path> folders;
    std::ifstream mounts(root / "proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);) {
        // The fourth word is the group that is mounted, and the fifth its place. Type, source and options follow a
        // dash.
        std::istringstream stream(line);
        const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
        const auto dash = std::find(words.begin(), words.end(), "-");
        if (dash - words.begin() < 5 || words.end() - dash < 4) {
            continue;
        }
        const bool is_version_2 = dash[1] == "cgroup2";
        if (!is_version_2 && !(dash[1] == "cgroup" && lists(dash[3], controller))) {
            continue;
        }
        const auto group = own_group(is_version_2 ? "" : controller, root);
        const std::filesystem::path below = group ? group->lexically_relative(words[3]) : "";
        if (below.empty() || *below.begin() == "..") {
            continue;
        }
        folders.push_back(root / std::filesystem::path(words[4]).relative_path());
        for (const std::filesystem::path& name : below) {
            if (name != ".") {
                folders.push_back(folders.back() / name);
            }
        }
    }
    return folders;
}

std::optional<double> number_in(const std::filesystem::path& path, const std::string& label) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        double number = 0;
        if (line.rfind(label, 0) == 0 && std::istringstream(line.substr(label.size())) >> number) {
            return number;
        }
    }
    return std::nullopt;
}

}  // namespace fluxmarch
