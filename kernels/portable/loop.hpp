// The loop wrapper: the only way to launch a kernel. No launch waits for the device.
#pragma once

#include "kernels/portable/target.hpp"

#ifdef FLUXMARCH_CUDA
#include <functional>

#include "kernels/portable/kokkos.hpp"
#endif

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

template <class Kernel, bool Finds>
struct Share {
    static_assert(std::is_trivially_copyable_v<Kernel>, "a kernel holds only device pointers and numbers");

    Kernel kernel;
    Index count;
    Index threads;

    FLUXMARCH_INLINE void operator()(Index thread, [[maybe_unused]] Real& largest) const {
        for_share(thread, threads, count, [&](Index index) {
            if constexpr (Finds) {
                largest = max(kernel(index), largest);
            } else {
                kernel(index);
            }
        });
    }

    FLUXMARCH_INLINE void operator()(Index thread) const {
        Real unused = 0;
        (*this)(thread, unused);
    }
};

#ifdef FLUXMARCH_CUDA

using Start = std::function<void(const DeviceSpace&)>;

// Starts a launch now, or leaves it for a LaunchGraph. `has_run` is the kernel's own flag.
void submit(Start start, bool& has_run);

template <bool Finds, class Kernel>
void start(const Executor& executor, const char* label, const Work& work, const Kernel& kernel, Real* /*largest*/) {
    static_assert(!Finds, "a GPU takes a Reduction");
    static bool has_run = false;
    const Share<Kernel, false> share{kernel, work.count, min(work.count, executor.most_gpu_threads)};
    // Kokkos passes over an empty launch, and so prepares nothing.
    if (work.count > 0) {
        submit(
            [label, share](const DeviceSpace& space) {
                Kokkos::parallel_for(label, ThreadRange<DeviceSpace>(space, 0, share.threads), share);
            },
            has_run);
    }
}

#else

using RunShare = void (*)(const void* share, Index thread, Real& largest);

// One launch of Kokkos serves all kernels, since each thread makes only one call through the pointer.
void start_threads(const char* label, Index threads, RunShare run, const void* share, Real* largest);

template <bool Finds, class Kernel>
void start(const Executor& executor, const char* label, const Work& work, const Kernel& kernel, Real* largest) {
    using Its = Share<Kernel, Finds>;
    const Its share{kernel, work.count, useful_threads(executor, work)};
    // No store of the kernel can change the copy, so its members may stay in registers.
    const RunShare run = [](const void* given, Index thread, Real& found) {
        const Its copy = *static_cast<const Its*>(given);
        Real own = found;
        copy(thread, own);
        found = own;
    };
    start_threads(label, share.threads, run, &share, Finds ? largest : nullptr);
}

#endif

}  // namespace launch

// Calls kernel(index) for each index. Keep labels under 16 characters, or Kokkos allocates for them.
template <class Kernel>
void for_each_index(const Executor& executor, const char* label, const Work& work, const Kernel& kernel) {
    launch::start<false>(executor, label, work, kernel, nullptr);
}

// The same on a CPU, leaving the largest value that the kernel returned in `largest` if that is given. Without
// `MayFind` that is not even compiled.
template <bool MayFind, class Kernel>
void for_each_finding(const Executor& executor, const char* label, const Work& work, const Kernel& kernel,
                      Real* largest) {
    launch::start<MayFind>(executor, label, work, kernel, largest);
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

void wait_for_device();

}  // namespace fluxmarch
