// Launches over a part of a list, such as the cells that take one local step.
#pragma once

#include <algorithm>
#include <array>

#include "kernels/model/list.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {

struct IndexRange {
    Index first = 0;
    Index end = 0;

    Index count() const { return end - first; }
    Block row() const { return Block::row(first, end); }

    // The positions of its indices in a list that rises.
    IndexRange among(const List<Id>& list) const {
        const auto position = [&](Index index) {
            return std::lower_bound(list.begin(), list.end(), index) - list.begin();
        };
        return {position(first), position(end)};
    }
};

// The second may be empty. It is for the halo of a rank.
using IndexRanges = std::array<IndexRange, 2>;

inline IndexRanges whole_range(Index count) { return {{{0, count}}}; }

template <class Visit>
void for_each_range(const IndexRanges& ranges, const Visit& visit) {
    for (const IndexRange& range : ranges) {
        if (range.count() > 0) {
            visit(range);
        }
    }
}

template <class Kernel>
struct FromIndex {
    Index first;
    Kernel kernel;

    FLUXMARCH_INLINE void operator()(Index number) const { kernel(first + number); }

    FLUXMARCH_INLINE void operator()(const Run& run) const { kernel(Run{{{first + run.first[0], 0, 0}}, run.count}); }
};

// `cost` is as in Work.
template <class Kernel>
void for_each_index_in(const Executor& executor, const char* label, const IndexRanges& ranges, Index cost,
                       const Kernel& kernel) {
    for_each_range(ranges, [&](const IndexRange& range) {
        for_each_index(executor, label, {range.count(), cost}, FromIndex<Kernel>{range.first, kernel});
    });
}

// `cost` is that of one point.
template <class Kernel>
void for_each_run_in(const Executor& executor, const char* label, const IndexRanges& ranges, Index cost,
                     const Kernel& kernel) {
    for_each_range(ranges, [&](const IndexRange& range) {
        const Runs runs{{{range.count(), 1, 1}}};
        for_each_index(executor, label, {runs.work().count, cost * runs.work().cost},
                       OverRuns<FromIndex<Kernel>>{runs, {range.first, kernel}});
    });
}

}  // namespace fluxmarch
