// Reduces several values at once, in an order that depends on neither the number of threads nor their timing.
#pragma once

#include <algorithm>

#include "kernels/portable/device_array.hpp"
#include "kernels/portable/runs.hpp"
#include "kernels/portable/teams.hpp"

namespace fluxmarch {

constexpr int most_shares = thread_per_cell ? 1024 : 256;

struct NothingMore {
    template <class Partial>
    FLUXMARCH_INLINE void operator()(const Partial& /*result*/) const {}
};

// Each share is one thread's on a CPU, and one team's on a GPU. There the last team to finish merges them all.
template <class Partial, class Kernel, class Finish>
struct MergeShare {
    using Team = fluxmarch::Team<8>;
    static constexpr int teams_of_a_processor = 1;

    Kernel kernel;
    Index count;
    Index shares;
    Partial* partials;
    Partial* result;
    AtomicWord* finished;
    Finish finish;

    void operator()(Index share) const {
        Partial merged{};
        launch::for_share(share, shares, count, [&](Index index) { merged.merge(kernel(index)); });
        partials[share] = merged;
    }

    FLUXMARCH_INLINE void operator()(const Team& team) const {
        const bool is_for_one_warp = count <= Team::threads;
        if (is_for_one_warp && team.warp > 0) {
            return;
        }
        Partial merged{};
        launch::for_share(Index{team.number} * Team::threads + team.thread(),
                          is_for_one_warp ? warp_size : shares * Team::threads, count,
                          [&](Index index) { merged.merge(kernel(index)); });
        merged = is_for_one_warp ? merge_over_warp(merged)
                                 : merge_over_team(team, merged, count - Index{team.number} * Team::threads);
        if (shares == 1) {
            if (team.thread() == 0) {
                *result = merged;
                finish(merged);
            }
            return;
        }
        bool& is_last = Team::template scratch<bool>();
        if (team.thread() == 0) {
            partials[team.number] = merged;
            order_memory();
            is_last = take_ticket(*finished) + 1 == static_cast<AtomicWord>(shares);
            order_memory();
        }
        Team::meet();
        if (is_last) {
            merged = {};
            launch::for_share(team.thread(), Team::threads, shares,
                              [&](Index share) { merged.merge(partials[share]); });
            merged = merge_over_team(team, merged, shares);
            if (team.thread() == 0) {
                *result = merged;
                *finished = 0;
                finish(merged);
            }
        }
    }

    // For thread 0. Only the first `busy` threads may have a value.
    FLUXMARCH_INLINE static Partial merge_over_team(const Team& team, Partial own, Index busy) {
        auto& of_warps = Team::template scratch<Array<Partial, Team::warps>>();
        const int first_thread = team.warp * warp_size;
        own = first_thread < busy ? merge_over_warp(own) : own;
        if (team.lane == 0) {
            of_warps[team.warp] = own;
        }
        Team::meet();
        return team.warp == 0 ? merge_over_warp(of_warps[team.lane % Team::warps], Team::warps) : own;
    }
};

// The result of a reduction, which a GPU may still be working on. Reading several waits only once.
template <class Partial>
class Pending {
public:
    explicit Pending(const Partial& value = {}) : value_(value) {}
    explicit Pending(const Partial* on_device) : on_device_(on_device) {}

    Partial get() const {
        Partial value = value_;
        if (on_device_ != nullptr) {
            copy_bytes_to_host(&value, on_device_, sizeof(value));
        }
        return value;
    }

private:
    Partial value_{};
    const Partial* on_device_ = nullptr;
};

// Partial{} is the neutral value, and a.merge(b) adds b to a. Only the final value is copied to the host.
template <class Partial>
class Reduction {
public:
    // Enough for two of each field.
    static constexpr int most_pending = 64;

    explicit Reduction(const Executor& executor)
        : executor_(executor),
          partials_(executor, "partial results", most_shares + (thread_per_cell ? most_pending : 0)),
          finished_(executor, "finished shares", thread_per_cell ? 1 : 0) {}

    // One thread of the device then calls finish(result).
    template <class Kernel, class Finish = NothingMore>
    Pending<Partial> over_indices(const char* label, const Work& work, const Kernel& kernel,
                                  const Finish& finish = {}) const {
        using Merge = MergeShare<Partial, Kernel, Finish>;
        constexpr Index least_work_of_a_share = thread_per_cell ? 2048 : 4096;
        const Index shares = clamp<Index>(
            work.count * work.cost / least_work_of_a_share, 1,
            min<Index>(thread_per_cell ? divide_up(work.count, Merge::Team::threads) : work.count, most_shares));
        Merge merge{kernel, work.count, shares, partials_.data(), nullptr, finished_.data(), finish};
        if constexpr (thread_per_cell) {
            merge.result = partials_.data() + most_shares + started_++ % most_pending;
            for_each_team(label, static_cast<int>(shares), merge);
            return Pending<Partial>(merge.result);
        } else {
            for_each_index(executor_, label, {shares, work.count * work.cost / shares}, merge);
            Partial merged{};
            std::for_each_n(partials_.data(), shares, [&](const Partial& share) { merged.merge(share); });
            finish(merged);
            return Pending<Partial>(merged);
        }
    }

    template <class Kernel>
    Pending<Partial> over_runs(const char* label, const Triple<Index>& extent, const Kernel& kernel) const {
        const Runs runs{extent};
        return runs.work().count > 0 ? over_indices(label, runs.work(), OverRuns<Kernel>{runs, kernel})
                                     : Pending<Partial>();
    }

private:
    Executor executor_;
    DeviceArray<Partial> partials_;
    DeviceArray<AtomicWord> finished_;
    mutable Index started_ = 0;
};

}  // namespace fluxmarch
