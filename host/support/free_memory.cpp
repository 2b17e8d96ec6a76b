#include "host/support/free_memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>
#include <string>

namespace fluxmarch {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double kibibyte = 1024;

// The number on the line that starts with `label`.
std::optional<double> number_in(const std::filesystem::path& path, const std::string& label = "") {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        double number = 0;
        if (line.rfind(label, 0) == 0 && std::istringstream(line.substr(label.size())) >> number) {
            return number;
        }
    }
    return std::nullopt;
}

struct GroupFiles {
    const char* controller;
    const char* root;
    const char* limit;
    const char* usage;
    const char* cache_label;
};

// Any group above this process's own may hold the limit. Cached files give way, so they count as free.
double free_in_groups(const GroupFiles& files) {
    double least = unlimited;
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const std::size_t found = line.find(files.controller);
        if (found == std::string::npos) {
            continue;
        }
        std::filesystem::path folder = files.root;
        for (const auto& part : std::filesystem::path(line.substr(line.find('/', found)))) {
            folder /= part.relative_path();
            const auto cached = [&](const std::string& state) {
                return number_in(folder / "memory.stat", files.cache_label + state + "_file ").value_or(0);
            };
            least = std::min(least, number_in(folder / files.limit).value_or(unlimited) -
                                        number_in(folder / files.usage).value_or(0) + cached("inactive") +
                                        cached("active"));
        }
    }
    return least;
}

double free_under_limit(decltype(RLIMIT_AS) resource, const std::string& usage_label) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
        return unlimited;
    }
    return static_cast<double>(limit.rlim_cur) - kibibyte * number_in("/proc/self/status", usage_label).value_or(0);
}

}  // namespace

double free_memory() {
    return std::max(0.0, std::min({kibibyte * number_in("/proc/meminfo", "MemAvailable:").value_or(unlimited),
                                   free_in_groups({"::/", "/sys/fs/cgroup", "memory.max", "memory.current", ""}),
                                   free_in_groups({":memory:/", "/sys/fs/cgroup/memory", "memory.limit_in_bytes",
                                                   "memory.usage_in_bytes", "total_"}),
                                   free_under_limit(RLIMIT_AS, "VmSize:"), free_under_limit(RLIMIT_DATA, "VmData:")}));
}

}  // namespace fluxmarch
