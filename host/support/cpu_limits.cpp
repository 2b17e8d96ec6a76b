#include "host/support/cpu_limits.hpp"

#include <sched.h>
#include <sys/stat.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "host/support/control_groups.hpp"

namespace fluxmarch {
namespace {

// No quota is "max" in version 2, and -1 in version 1.
double quota_of(const std::filesystem::path& group) {
    double time = 0;
    double period = 0;
    if (!(std::ifstream(group / "cpu.max") >> time >> period)) {
        time = number_in(group / "cpu.cfs_quota_us").value_or(0);
        period = number_in(group / "cpu.cfs_period_us").value_or(0);
    }
    return time > 0 && period > 0 ? time / period : 0;
}

std::vector<CpuAllowance> cores_in_mask() {
    // One cpu_set_t holds 1024 cores, and the call fails on a machine with more.
    std::vector<cpu_set_t> mask(16);
    const std::size_t bytes = mask.size() * sizeof(cpu_set_t);
    std::vector<CpuAllowance> cores;
    if (sched_getaffinity(0, bytes, mask.data()) == 0) {
        for (std::size_t core = 0; core < 8 * bytes; ++core) {
            if (CPU_ISSET_S(core, bytes, mask.data())) {
                cores.push_back({static_cast<std::int64_t>(core), 1});
            }
        }
    }
    return cores;
}

}  // namespace

std::vector<CpuAllowance> cpu_quotas(const std::filesystem::path& root) {
    std::vector<CpuAllowance> quotas;
    for (const std::filesystem::path& group : control_groups("cpu", root)) {
        // Containers may see one group under different names, but it has one inode.
        struct stat facts {};
        if (const double cores = quota_of(group); cores > 0 && stat(group.c_str(), &facts) == 0) {
            quotas.push_back({-1 - static_cast<std::int64_t>(facts.st_ino % INT64_MAX), cores});
        }
    }
    return quotas;
}

std::vector<CpuAllowance> cpu_allowances() {
    std::vector<CpuAllowance> all = cores_in_mask();
    const std::vector<CpuAllowance> quotas = cpu_quotas();
    all.insert(all.end(), quotas.begin(), quotas.end());
    return all;
}

double share_of_cores(const std::vector<CpuAllowance>& own, const std::vector<std::int64_t>& keys_on_node) {
    double of_mask = 0;
    double of_quotas = HUGE_VAL;
    for (const CpuAllowance& allowance : own) {
        const auto sharers = std::count(keys_on_node.begin(), keys_on_node.end(), allowance.key);
        const double part = allowance.cores / std::max(1.0, static_cast<double>(sharers));
        if (allowance.is_quota()) {
            of_quotas = std::min(of_quotas, part);
        } else {
            of_mask += part;
        }
    }
    // Six sixths must add up to a whole core.
    return std::round(1e6 * std::min(of_mask, of_quotas)) / 1e6;
}

int default_threads(double cores) {
    for (const char* name : {"OMP_NUM_THREADS", "KOKKOS_NUM_THREADS"}) {
        if (const char* const count = std::getenv(name); count != nullptr && *count != '\0') {
            return 0;
        }
    }
    return std::max(1, static_cast<int>(cores));
}

int default_threads_alone() {
    // Found once, since OMP_PROC_BIND narrows this thread's mask as soon as a back end is loaded.
    static const int threads = [] {
        const double cores = share_of_cores(cpu_allowances(), {});
        return cores < share_of_cores(cores_in_mask(), {}) ? default_threads(cores) : 0;
    }();
    return threads;
}

}  // namespace fluxmarch
