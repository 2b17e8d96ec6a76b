// The files are laid out as the kernel's cgroup-v2.rst, sched-bwc.rst and proc.rst describe them.
#include <unistd.h>

#include <fstream>

#include "host/support/cpu_limits.hpp"
#include "host/support/memory_limits.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

class Machine {
public:
    Machine(const std::string& groups, const std::string& mounts) {
        put("proc/self/cgroup", groups);
        put("proc/self/mountinfo", "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n" + mounts);
    }
    Machine(const Machine&) = delete;
    Machine& operator=(const Machine&) = delete;
    ~Machine() { std::filesystem::remove_all(root); }

    void put(const std::string& name, const std::string& text) const {
        std::filesystem::create_directories((root / name).parent_path());
        std::ofstream(root / name) << text << "\n";
    }

    std::vector<double> quotas() const {
        std::vector<double> cores;
        for (const CpuAllowance& quota : cpu_quotas(root)) {
            CHECK(quota.is_quota());
            cores.push_back(quota.cores);
        }
        return cores;
    }

    std::filesystem::path root =
        std::filesystem::temp_directory_path() / ("fluxmarch-limits-" + std::to_string(getpid()));
};

const std::string version_2 = "30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate";

std::vector<CpuAllowance> cores_from(int first, int count, std::vector<CpuAllowance> quotas = {}) {
    for (int core = first; core < first + count; ++core) {
        quotas.push_back({core, 1});
    }
    return quotas;
}

double share_of_first(const std::vector<std::vector<CpuAllowance>>& ranks) {
    std::vector<std::int64_t> keys;
    for (const std::vector<CpuAllowance>& rank : ranks) {
        for (const CpuAllowance& allowance : rank) {
            keys.push_back(allowance.key);
        }
    }
    return share_of_cores(ranks.front(), keys);
}

}  // namespace

TEST_CASE("every quota from the root down to the own group is found in cgroup v2") {
    const Machine machine("0::/slurm/job:7/step", version_2);
    CHECK(machine.quotas().empty());
    machine.put("sys/fs/cgroup/slurm/cpu.max", "250000 100000");
    machine.put("sys/fs/cgroup/slurm/job:7/cpu.max", "max 100000");
    machine.put("sys/fs/cgroup/slurm/job:7/step/cpu.max", "200000 50000");
    machine.put("sys/fs/cgroup/slurm/other/cpu.max", "100000 100000");
    CHECK(machine.quotas() == std::vector<double>{2.5, 4});
    CHECK(cpu_quotas(machine.root)[0].key != cpu_quotas(machine.root)[1].key);
    CHECK(share_of_cores(cores_from(0, 64, cpu_quotas(machine.root)), {}) == 2.5);
}

TEST_CASE("a container's quota is found in cgroup v1, where only its own group is mounted") {
    const Machine machine("5:cpuset:/elsewhere\n4:cpu,cpuacct:/docker/abc/inner\n0::/",
                          "31 22 0:27 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
                          "32 22 0:28 /docker/abc /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"
                          "33 22 0:28 /docker/other /mnt/other ro - cgroup cgroup rw,cpu,cpuacct");
    for (const auto& [group, quota] : {std::pair("sys/fs/cgroup/cpu,cpuacct", "300000"),
                                       {"sys/fs/cgroup/cpu,cpuacct/inner", "50000"},
                                       {"sys/fs/cgroup/cpuset", "100000"},
                                       {"mnt/other", "100000"}}) {
        machine.put(std::string(group) + "/cpu.cfs_quota_us", quota);
        machine.put(std::string(group) + "/cpu.cfs_period_us", "100000");
    }
    CHECK(machine.quotas() == std::vector<double>{3, 0.5});
    machine.put("sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_quota_us", "-1");
    CHECK(machine.quotas() == std::vector<double>{3});
}

TEST_CASE("free memory is the least of the machine's and each group's, and cached files count as free") {
    const Machine machine("4:memory:/job\n0::/job/step", version_2 + "\n31 22 0:27 / /v1 rw - cgroup cgroup rw,memory");
    machine.put("proc/meminfo", "MemTotal: 20 kB\nMemAvailable: 10 kB");
    machine.put("sys/fs/cgroup/job/step/memory.max", "max");
    CHECK(free_on_node(machine.root) == 10240);
    machine.put("sys/fs/cgroup/job/memory.max", "9000");
    machine.put("sys/fs/cgroup/job/memory.current", "4000");
    machine.put("sys/fs/cgroup/job/memory.stat", "anon 3700\ninactive_file 100\nactive_file 200");
    CHECK(free_on_node(machine.root) == 5300);
    machine.put("v1/job/memory.limit_in_bytes", "3000");
    machine.put("v1/job/memory.usage_in_bytes", "1000");
    machine.put("v1/job/memory.stat", "inactive_file 1\ntotal_inactive_file 10\ntotal_active_file 20");
    CHECK(free_on_node(machine.root) == 2030);
}

TEST_CASE("ranks split the cores and the quotas that they have in common, and keep their own") {
    using Ranks = std::vector<std::vector<CpuAllowance>>;
    CHECK(share_of_first(Ranks(4, cores_from(16, 8))) == 2);
    CHECK(share_of_first(Ranks(6, cores_from(0, 12))) == 2);
    CHECK(share_of_first(Ranks(4, cores_from(0, 2))) == 0.5);
    CHECK(share_of_first({cores_from(0, 8), cores_from(8, 8)}) == 8);
    CHECK(share_of_first({cores_from(0, 8), cores_from(8, 8), cores_from(0, 8)}) == 4);
    CHECK(share_of_first(Ranks(2, cores_from(0, 64, {{-1, 6}}))) == 3);
    CHECK(share_of_first({cores_from(0, 64, {{-1, 6}}), cores_from(0, 64, {{-2, 6}})}) == 6);
}

TEST_CASE("the default number of threads gives way to one that is asked for") {
    BackendRequest request = request_for("cpu");
    Warnings warnings;
    request.default_threads = 1;
    CHECK(choose_engine(request, nullptr, warnings).threads == 2);
    request.threads = 0;
    CHECK(choose_engine(request, nullptr, warnings).threads == 1);
}

}  // namespace fluxmarch::test
