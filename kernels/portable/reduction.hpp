// Reduces several values at once, in an order that does not depend on the number of threads.
#pragma once

#include "kernels/portable/device_array.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {

template <class Partial, class Kernel>
struct MergeShare {
    Kernel kernel;
    Index count;
    Index shares;
    Partial* partials;

    FLUXMARCH_INLINE void operator()(Index share) const {
        Partial merged{};
        launch::for_share(share, shares, count, [&](Index index) { merged.merge(kernel(index)); });
        partials[share] = merged;
    }
};

template <class Partial>
struct ReadPartial {
    const Partial* partials;

    FLUXMARCH_INLINE Partial operator()(Index index) const { return partials[index]; }
};

// Partial{} is the neutral value, and a.merge(b) adds b to a. Only the final value is copied to the host.
template <class Partial>
class Reduction {
public:
    explicit Reduction(const Executor& executor)
        : executor_(executor), partials_(executor, "partial results", most_shares + most_shares / fold + 1) {}

    template <class Kernel>
    Partial over_indices(const char* label, const Work& work, const Kernel& kernel) const {
        Index shares = clamp<Index>(work.count * work.cost / least_work_of_a_share, 1, min(work.count, most_shares));
        Partial* partials = partials_.data();
        for_each_index(executor_, label, {shares, work.count * work.cost / shares},
                       MergeShare<Partial, Kernel>{kernel, work.count, shares, partials});
        while (shares > 1) {
            const Index fewer = divide_up(shares, fold);
            for_each_index(executor_, "merge", {fewer, fold},
                           MergeShare<Partial, ReadPartial<Partial>>{{partials}, shares, fewer, partials + shares});
            partials += shares;
            shares = fewer;
        }
        return partials_.read(partials - partials_.data());
    }

    template <class Kernel>
    Partial over_runs(const char* label, const Triple<Index>& extent, const Kernel& kernel) const {
        const Runs runs{extent};
        return runs.work().count > 0 ? over_indices(label, runs.work(), OverRuns<Kernel>{runs, kernel}) : Partial{};
    }

private:
    static constexpr Index fold = 256;
    static constexpr Index most_shares = thread_per_cell ? fold * fold : fold;
    static constexpr Index least_work_of_a_share = thread_per_cell ? 4 : 4096;

    Executor executor_;
    DeviceArray<Partial> partials_;
};

}  // namespace fluxmarch
