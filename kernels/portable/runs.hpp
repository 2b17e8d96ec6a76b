// Loops over a block of points, in runs along x. On a CPU a run is long and its loop vectorises. On a GPU it is one
// point, and neighbours in memory go to neighbours in a warp.
#pragma once

#include "kernels/model/block.hpp"
#include "kernels/portable/loop.hpp"

#ifdef FLUXMARCH_THREAD_PER_CELL
#define FLUXMARCH_SIMD(clauses)
#else
#define FLUXMARCH_SIMD(clauses) FLUXMARCH_PRAGMA(omp simd clauses)
#endif

namespace fluxmarch {

constexpr int run_width = thread_per_cell ? 1 : 256;

// One value for each point of a run.
template <class T>
using Lanes = Array<T, run_width>;

struct Run {
    Triple<Index> first;
    int count;

    FLUXMARCH_INLINE int lanes() const { return thread_per_cell ? 1 : count; }
};

// The lanes must not depend on one another.
template <class Body>
FLUXMARCH_INLINE void for_lanes(int count, const Body& body) {
    FLUXMARCH_SIMD()
    for (int lane = 0; lane < count; ++lane) {
        body(lane);
    }
}

template <class Body>
FLUXMARCH_INLINE void for_lanes(const Run& run, const Body& body) {
    for_lanes(run.lanes(), body);
}

// results[lane] = value(lane). A long chain of operations leaves a CPU waiting, so this takes two side by side.
template <bool IsLong, class Value>
FLUXMARCH_INLINE void fill_lanes(int count, Real* results, const Value& value) {
    const int half = IsLong ? count / 16 * 8 : 0;
    for_lanes(half, [&](int lane) FLUXMARCH_IN_LOOP {
        const Real one = value(lane);
        const Real other = value(lane + half);
        results[lane] = one;
        results[lane + half] = other;
    });
    for_lanes(count - 2 * half, [&](int lane) FLUXMARCH_IN_LOOP { results[2 * half + lane] = value(2 * half + lane); });
}

// Asks a CPU for values that it will soon need. They may lie past the end of their array.
template <class T>
void prefetch(const T* values, Index count) {
    for (Index entry = 0; entry < count; entry += 64 / static_cast<Index>(sizeof(T))) {
        __builtin_prefetch(values + entry);
    }
}

// A NaN is passed over.
template <class Body>
FLUXMARCH_INLINE Real max_over_lanes(int count, const Body& body) {
    Real largest = -infinity;
    FLUXMARCH_SIMD(reduction(max : largest))
    for (int lane = 0; lane < count; ++lane) {
        largest = max(body(lane), largest);
    }
    return largest;
}

template <class Body>
FLUXMARCH_INLINE double sum_over_lanes(int count, const Body& body) {
    double sum = 0;
    FLUXMARCH_SIMD(reduction(+ : sum))
    for (int lane = 0; lane < count; ++lane) {
        sum += static_cast<double>(body(lane));
    }
    return sum;
}

// Splits a number into its place in a block whose first two extents are given.
FLUXMARCH_INLINE Triple<Index> unflatten(Index number, Index across, Index down) {
    // Division in 64 bits is several times slower, above all on a GPU.
    if ((number | across | down) >> 32 == 0) {
        const auto row = static_cast<std::uint32_t>(number) / static_cast<std::uint32_t>(across);
        const auto plane = row / static_cast<std::uint32_t>(down);
        return {{number - row * across, row - plane * down, plane}};
    }
    return {{number % across, number / across % down, number / across / down}};
}

// Numbers the runs that cover a block.
struct Runs {
    Triple<Index> extent;

    FLUXMARCH_INLINE Index per_row() const { return divide_up(extent[0], run_width); }
    Work work() const { return {per_row() * extent[1] * extent[2], min<Index>(extent[0], run_width)}; }

    FLUXMARCH_INLINE Run operator[](Index number) const {
        Triple<Index> first = unflatten(number, per_row(), extent[1]);
        first[0] *= run_width;
        return {first, static_cast<int>(min<Index>(run_width, extent[0] - first[0]))};
    }
};

template <class Kernel>
struct OverRuns {
    Runs runs;
    Kernel kernel;

    FLUXMARCH_INLINE auto operator()(Index number) const { return kernel(runs[number]); }
};

// Calls kernel(run) for runs that cover the block [0, extent).
template <class Kernel>
void for_each_run(const Executor& executor, const char* label, const Triple<Index>& extent, const Kernel& kernel) {
    const Runs runs{extent};
    for_each_index(executor, label, runs.work(), OverRuns<Kernel>{runs, kernel});
}

template <class Kernel>
struct InBlock {
    Block block;
    Kernel kernel;

    FLUXMARCH_INLINE void operator()(const Run& run) const { kernel(Run{block.cell(run.first), run.count}); }
};

template <class Kernel>
void for_each_run_in(const Executor& executor, const char* label, const Block& block, const Kernel& kernel) {
    for_each_run(executor, label, block.extent(), InBlock<Kernel>{block, kernel});
}

// The same in the calling thread of a CPU.
template <class Visit>
void visit_runs(const Block& block, const Visit& visit) {
    block.for_each_row([&](Triple<Index> first) {
        for (; first[0] < block.end[0]; first[0] += run_width) {
            visit(Run{first, static_cast<int>(min<Index>(run_width, block.end[0] - first[0]))});
        }
    });
}

}  // namespace fluxmarch
