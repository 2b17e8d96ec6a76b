// Kernels on the project's own arrays and loops, each with a fault that the simulator must catch.
// The argument names the fault. With any other the kernels are sound, and their results are checked.
#include <string>

#include "kernels/portable/device_array.hpp"
#include "kernels/portable/loop.hpp"
#include "kernels/portable/runtime.hpp"
#include "kernels/portable/teams.hpp"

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

    FLUXMARCH_INLINE void operator()(const Policy::member_type& team) const {
        auto* const tile = static_cast<Real*>(team.team_shmem().get_shmem(count * sizeof(Real)));
        const int cell = team.team_rank();
        // With every word written before, only the check for races can tell.
        tile[cell] = 0;
        team.team_barrier();
        tile[cell] = q[cell];
        if (has_barrier) {
            team.team_barrier();
        }
        q[cell] = tile[count - 1 - cell];
    }
};

// Each team adds 1 to what the team with the ticket before has left.
struct Relay {
    using Team = fluxmarch::Team<1>;
    static constexpr int teams_of_a_processor = 1;

    // The tickets, and the teams that have finished.
    AtomicWord* counts;
    Real* q;
    bool waits;

    FLUXMARCH_INLINE void operator()(const Team& team) const {
        const AtomicWord ticket = team.lane == 0 ? take_ticket(counts[0]) : 0;
        if (team.lane == 0 && waits) {
            wait_until(counts[1], ticket);
        }
        Team::meet();
        if (team.lane == 0) {
            q[ticket + 1] = q[ticket] + 1;
            order_memory();
            take_ticket(counts[1]);
        }
    }
};

bool gives_right_answers(const std::string& fault) {
    const Executor executor = start_runtime({});
    std::vector<Real> values(count);
    const DeviceArray<Real> q(executor, "q", count);
    const DeviceArray<AtomicWord> counts(executor, "counts", 2);
    for_each_team("relay", count - 1, Relay{counts.data(), q.data(), fault != "missing-wait"});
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
