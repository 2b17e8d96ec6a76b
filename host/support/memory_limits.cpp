#include "host/support/memory_limits.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <limits>

#include "host/support/control_groups.hpp"

namespace fluxmarch {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double kibibyte = 1024;

// Cached files give way, so they count as free.
double free_in_group(const std::filesystem::path& group, const char* limit_file, const char* usage_file,
                     const std::string& cache_label) {
    const std::optional<double> limit = number_in(group / limit_file);
    const auto cached = [&](const char* state) {
        return number_in(group / "memory.stat", cache_label + state + "_file ").value_or(0);
    };
    return limit ? *limit - number_in(group / usage_file).value_or(0) + cached("inactive") + cached("active")
                 : unlimited;
}

double free_under_limit(decltype(RLIMIT_AS) resource, const std::string& usage_label) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
        return unlimited;
    }
    return static_cast<double>(limit.rlim_cur) - kibibyte * number_in("/proc/self/status", usage_label).value_or(0);
}

}  // namespace

double free_on_node(const std::filesystem::path& root) {
    double least = kibibyte * number_in(root / "proc/meminfo", "MemAvailable:").value_or(unlimited);
    for (const std::filesystem::path& group : control_groups("memory", root)) {
        least = std::min({least, free_in_group(group, "memory.max", "memory.current", ""),
                          free_in_group(group, "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")});
    }
    return std::max(0.0, least);
}

double free_to_process() {
    return std::max(0.0, std::min(free_under_limit(RLIMIT_AS, "VmSize:"), free_under_limit(RLIMIT_DATA, "VmData:")));
}

}  // namespace fluxmarch
