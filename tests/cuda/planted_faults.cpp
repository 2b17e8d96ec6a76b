// Kernels on the project's own arrays and loops, each with a fault that the simulator must catch.
// The argument names the fault. With any other the kernels are sound, and their results are checked.
#include <numeric>
#include <string>

#include "kernels/portable/device_array.hpp"
#include "kernels/portable/loop.hpp"
#include "kernels/portable/runtime.hpp"

namespace fluxmarch {
namespace {

// It fills no whole cache line, so padding would hide an overrun.
constexpr int count = 70;

struct Difference {
    const Real* q;
    Real* difference;
    int first_face;

    FLUXMARCH_INLINE void operator()(Index face) const {
        difference[face] = q[first_face + face + 1] - q[first_face + face];
    }
};

struct Reverse {
    using Policy = Kokkos::TeamPolicy<DeviceSpace>;

    Real* q;
    bool has_barrier;

    FLUXMARCH_INLINE void operator()(const Policy::member_type& communicator) const {
        auto* const tile = static_cast<Real*>(communicator.team_shmem().get_shmem(count * sizeof(Real)));
        const int cell = communicator.team_rank();
        // With every word written before, only the check for races can tell.
        tile[cell] = 0;
        communicator.team_barrier();
        tile[cell] = q[cell];
        if (has_barrier) {
            communicator.team_barrier();
        }
        q[cell] = tile[count - 1 - cell];
    }
};

bool gives_right_answers(const std::string& fault) {
    const Executor executor = start_runtime({});
    std::vector<Real> values(count);
    std::iota(values.begin(), values.end(), 1);
    const DeviceArray<Real> q(executor, "q", values);
    const DeviceArray<Real> difference(executor, "difference", count - 1);
    Kokkos::parallel_for(Reverse::Policy(1, count).set_scratch_size(0, Kokkos::PerTeam(count * sizeof(Real))),
                         Reverse{q.data(), fault != "missing-barrier"});
    const int first_face = fault == "before-the-start" ? -1 : (fault == "past-the-end" ? 1 : 0);
    for_each_index(executor, "difference", {count - 1, 1}, Difference{q.data(), difference.data(), first_face});
    values.resize(count - 1);
    difference.read(0, count - 1, values.data());
    return values == std::vector<Real>(count - 1, -1);
}

}  // namespace
}  // namespace fluxmarch

int main(int count, char** words) { return count == 2 && fluxmarch::gives_right_answers(words[1]) ? 0 : 1; }
