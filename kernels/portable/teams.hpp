// Launches in teams, which are a GPU's blocks of threads, and the ways in which their threads work together. A CPU's
// compiler reads this too, for its warnings, but no CPU runs it.
#pragma once

#include <cstring>

#include "kernels/numerics/maths/atomics.hpp"
#include "kernels/portable/loop.hpp"

#ifdef __CUDA_ARCH__
#define FLUXMARCH_ON_DEVICE(...) __VA_ARGS__
#else
#define FLUXMARCH_ON_DEVICE(...)
#endif

namespace fluxmarch {

constexpr int warp_size = 32;

// Rows of one array at offsets that are known in bytes. The compiler cannot look into the start, or it would work it
// out again from its parts for each row.
class RowsInBytes {
public:
    FLUXMARCH_INLINE explicit RowsInBytes(const Real* start) : start_(reinterpret_cast<const char*>(start)) {
        FLUXMARCH_ON_DEVICE(asm("" : "+l"(start_)));
    }
    FLUXMARCH_INLINE const Real* operator[](Index bytes) const { return reinterpret_cast<const Real*>(start_ + bytes); }

private:
    const char* start_;
};

// The first lanes of a warp. All of them must make each call.
class Warp {
public:
    FLUXMARCH_INLINE explicit Warp(int lanes = warp_size) : mask_(~0U >> (warp_size - lanes)) {}

    // The value of the lane that lies `offset` further on. It is undefined where there is none.
    template <class T>
    FLUXMARCH_INLINE T beside([[maybe_unused]] int offset, T value) const {
        FLUXMARCH_ON_DEVICE(value = offset < 0 ? __shfl_up_sync(mask_, value, -offset)
                                               : __shfl_down_sync(mask_, value, offset));
        return value;
    }
    template <class T>
    FLUXMARCH_INLINE T from_first(T value) const {
        FLUXMARCH_ON_DEVICE(value = __shfl_sync(mask_, value, 0));
        return value;
    }
    FLUXMARCH_INLINE void meet() const { FLUXMARCH_ON_DEVICE(__syncwarp(mask_)); }

private:
    [[maybe_unused]] unsigned mask_;
};

// Gives lane 0 the merger of all lanes of a whole warp, in a fixed order.
template <class Partial>
FLUXMARCH_INLINE Partial merge_over_warp(Partial own, int lanes = warp_size) {
    FLUXMARCH_UNROLL
    for (int distance = lanes / 2; distance > 0; distance /= 2) {
        Array<std::uint32_t, sizeof(Partial) / 4> words{};
        std::memcpy(words.items, &own, sizeof(own));
        FLUXMARCH_UNROLL
        for (int word = 0; word < words.size(); ++word) {
            words[word] = Warp().beside(distance, words[word]);
        }
        Partial other;
        std::memcpy(static_cast<void*>(&other), words.items, sizeof(other));
        own.merge(other);
    }
    return own;
}

template <int Warps>
struct Team {
    static constexpr int warps = Warps;
    static constexpr int threads = Warps * warp_size;

    int number;
    int warp;
    int lane;

    FLUXMARCH_INLINE int thread() const { return warp * warp_size + lane; }
    FLUXMARCH_INLINE static void meet() { FLUXMARCH_ON_DEVICE(__syncthreads()); }

    // One object of each type for the team, in the chip's own memory. It starts undefined.
    template <class T>
    FLUXMARCH_INLINE static T& scratch() {
#ifdef __CUDA_ARCH__
        __shared__ __align__(8) unsigned char bytes[sizeof(T)];
#else
        alignas(8) static unsigned char bytes[sizeof(T)];
#endif
        return *reinterpret_cast<T*>(bytes);
    }
};

// Counts that teams of one launch signal with. Teams start in no known order, so one may wait only for a team that
// took an earlier ticket, and is therefore running.
FLUXMARCH_INLINE AtomicWord take_ticket(AtomicWord& count) {
#ifdef __CUDA_ARCH__
    return atomicAdd(&count, 1ULL);
#else
    return count++;
#endif
}

// Whoever sees a later signal of this thread also sees what its team wrote before it last met. And after a wait, the
// thread sees what the signal's sender wrote.
FLUXMARCH_INLINE void order_memory() { FLUXMARCH_ON_DEVICE(__threadfence()); }

FLUXMARCH_INLINE void wait_until(const volatile AtomicWord& count, AtomicWord least) {
    while (count < least) {
    }
    order_memory();
}

#ifdef FLUXMARCH_CUDA
template <class Kernel>
struct OverTeam {
    using Policy = Kokkos::TeamPolicy<DeviceSpace, Kokkos::Experimental::WorkItemProperty::HintLightWeight_t,
                                      Kokkos::LaunchBounds<Kernel::Team::threads, Kernel::teams_of_a_processor>>;
    Kernel kernel;

    // Kokkos gives each team a block, but calls this in a loop, and what the compiler would keep for its next turn
    // takes registers. So the thread ends here.
    FLUXMARCH_INLINE void operator()([[maybe_unused]] const typename Policy::member_type& member) const {
#ifdef __CUDA_ARCH__
        if (member.league_size() != static_cast<int>(gridDim.x)) {
            __trap();
        }
        kernel(typename Kernel::Team{member.league_rank(), member.team_rank(), static_cast<int>(threadIdx.x)});
        asm volatile("exit;");
        __builtin_unreachable();
#endif
    }
};
#endif

// Calls kernel(team) in each thread of `count` teams of the type Kernel::Team. The compiler spares registers so that
// Kernel::teams_of_a_processor of them run at once.
template <class Kernel>
void for_each_team([[maybe_unused]] const char* label, int count, const Kernel& kernel) {
    static_assert(std::is_trivially_copyable_v<Kernel> && sizeof(Kernel) <= 3800, "it must fit a launch's arguments");
#ifdef FLUXMARCH_CUDA
    using Teams = OverTeam<Kernel>;
    static bool has_run = false;
    if (count > 0) {
        launch::submit(
            [label, count, teams = Teams{kernel}](const DeviceSpace& space) {
                Kokkos::parallel_for(label, typename Teams::Policy(space, count, Kernel::Team::warps, warp_size),
                                     teams);
            },
            has_run);
    }
#else
    kernel(typename Kernel::Team{count, 0, 0});
#endif
}

template <class Kernel>
struct IndicesInTeams {
    using Team = fluxmarch::Team<4>;
    static constexpr int teams_of_a_processor = 4;

    Kernel kernel;
    Index count;

    FLUXMARCH_INLINE void operator()(const Team& team) const {
        if (const Index index = Index{team.number} * Team::threads + team.thread(); index < count) {
            kernel(index);
        }
    }
};

// As for_each_index. A GPU's thread gets no more registers than let a quarter of a processor's threads run.
template <class Kernel>
void for_each_index_sparingly(const Executor& executor, const char* label, const Work& work, const Kernel& kernel) {
    if constexpr (thread_per_cell) {
        using Teams = IndicesInTeams<Kernel>;
        for_each_team(label, static_cast<int>(divide_up(work.count, Teams::Team::threads)), Teams{kernel, work.count});
    } else {
        for_each_index(executor, label, work, kernel);
    }
}

}  // namespace fluxmarch
