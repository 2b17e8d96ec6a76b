// The loop wrapper: the only place that launches Kokkos kernels. No launch waits for the device.
#pragma once

#include "kernels/portable/subnormals.hpp"

namespace fluxmarch {

// A range of indices, and roughly how many cell updates each is worth.
struct Work {
    Index count;
    Index cost;
};

// The number of CPU threads that a piece of work can keep busy for longer than it takes to wake them.
inline Index useful_threads(const Executor& executor, const Work& work) {
    constexpr Index least_work_of_a_thread = 4096;
    return clamp<Index>(min(work.count, work.count * work.cost / least_work_of_a_thread), 1, executor.threads);
}

namespace launch {

// Shares indices among threads: interleaved on a GPU, so that a warp reads neighbours, and in blocks on a CPU.
template <class Visit>
FLUXMARCH_INLINE void for_share(Index thread, Index threads, Index count, const Visit& visit) {
    if constexpr (thread_per_cell) {
        for (Index index = thread; index < count; index += threads) {
            visit(index);
        }
    } else {
        const Index end = count * (thread + 1) / threads;
        for (Index index = count * thread / threads; index < end; ++index) {
            visit(index);
        }
    }
}

// A launch's threads treat subnormal numbers as its caller does.
template <class Kernel>
struct ForEach {
    Kernel kernel;
    Index count;
    Index threads;
    bool flushes;

    FLUXMARCH_INLINE void operator()(Index thread) const {
        const FlushedSubnormals mode(flushes);
        for_share(thread, threads, count, [&](Index index) { kernel(index); });
    }
};

template <class Kernel>
struct Largest {
    Kernel kernel;
    Index count;
    Index threads;
    bool flushes;

    FLUXMARCH_INLINE void operator()(Index thread, Real& largest) const {
        const FlushedSubnormals mode(flushes);
        for_share(thread, threads, count, [&](Index index) { largest = max(kernel(index), largest); });
    }
};

// Calls start(policy, threads) with a Kokkos policy over that many threads.
template <class Kernel, class Start>
void with_policy(const Executor& executor, const Work& work, const Start& start) {
    static_assert(std::is_trivially_copyable_v<Kernel>, "a kernel holds only device pointers and numbers");
    const Index threads = thread_per_cell ? min(work.count, executor.most_gpu_threads) : useful_threads(executor, work);
#if defined(KOKKOS_ENABLE_SERIAL) && !defined(FLUXMARCH_CUDA)
    if (useful_threads(executor, work) == 1) {
        start(Kokkos::RangePolicy<Kokkos::Serial, Kokkos::IndexType<Index>>(0, threads), threads);
        return;
    }
#endif
    // A light kernel travels in the launch's arguments. Any other goes through constant memory, and the host
    // would wait for the launch before it.
    using Light = Kokkos::Experimental::WorkItemProperty::HintLightWeight_t;
    start(Kokkos::RangePolicy<DeviceSpace, Kokkos::IndexType<Index>, Light>(0, threads), threads);
}

}  // namespace launch

// Calls kernel(index) for each index. Keep labels under 16 characters, or Kokkos allocates for them.
template <class Kernel>
void for_each_index(const Executor& executor, const char* label, const Work& work, const Kernel& kernel) {
    launch::with_policy<Kernel>(executor, work, [&](const auto& policy, Index threads) {
        Kokkos::parallel_for(
            label, policy,
            launch::ForEach<Kernel>{kernel, work.count, threads, threads > 1 && FlushedSubnormals::are_on()});
    });
}

// The same, leaving the largest value that the kernel returned in device memory.
template <class Kernel>
void find_largest(const Executor& executor, const char* label, const Work& work, const Kernel& kernel, Real* largest) {
    const Kokkos::View<Real, DeviceMemory, Kokkos::MemoryUnmanaged> result(largest);
    launch::with_policy<Kernel>(executor, work, [&](const auto& policy, Index threads) {
        Kokkos::parallel_reduce(
            label, policy,
            launch::Largest<Kernel>{kernel, work.count, threads, threads > 1 && FlushedSubnormals::are_on()},
            Kokkos::Max<Real, DeviceMemory>(result));
    });
}

// Takes the reduction only if `largest` is given. Without `MayFind` it is not even compiled.
template <bool MayFind, class Kernel>
void for_each_finding(const Executor& executor, const char* label, const Work& work, const Kernel& kernel,
                      [[maybe_unused]] Real* largest) {
    if constexpr (MayFind) {
        if (largest != nullptr) {
            find_largest(executor, label, work, kernel, largest);
            return;
        }
    }
    for_each_index(executor, label, work, kernel);
}

// For set-up that reads the host's memory. It is threaded where the host has threads.
template <class Body>
void for_each_on_host([[maybe_unused]] const Executor& executor, Index count, const Body& body) {
#ifdef _OPENMP
#pragma omp parallel for num_threads(static_cast <int>(useful_threads(executor, {count, 1})))
#endif
    for (Index index = 0; index < count; ++index) {
        body(index);
    }
}

inline void wait_for_device() { Kokkos::fence(); }

}  // namespace fluxmarch
