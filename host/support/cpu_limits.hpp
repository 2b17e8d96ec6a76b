#pragma once
// How much of the processor a process may use, and the threads that suit that.
#include <cstdint>
#include <filesystem>
#include <vector>

namespace fluxmarch {

// A core of the affinity mask, or the quota of a control group.
struct CpuAllowance {
    // The same in all processes of a node that draw on it. A core has its number, and a quota a negative one.
    std::int64_t key = 0;
    double cores = 1;

    bool is_quota() const { return key < 0; }
};

// `root` is where /proc and /sys are looked for.
std::vector<CpuAllowance> cpu_quotas(const std::filesystem::path& root = "/");
// The cores and the quotas of this process.
std::vector<CpuAllowance> cpu_allowances();

// The cores that fall to a process if each allowance is split evenly. `keys_on_node` are those of all processes that
// take part, with this one's.
double share_of_cores(const std::vector<CpuAllowance>& own, const std::vector<std::int64_t>& keys_on_node);

// Whole cores, since threads that a quota holds back delay all others. 0 if the environment names a count.
int default_threads(double cores);
// For a process that shares with no other. 0 also where OpenMP's own choice, the affinity mask, is within the quotas.
int default_threads_alone();

}  // namespace fluxmarch
