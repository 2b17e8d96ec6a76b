// What the source has added. A steady source needs only the time that has passed; any other keeps a ledger.
#pragma once

#include "kernels/cartesian/field_reader.hpp"
#include "kernels/cartesian/ledger.hpp"
#include "kernels/cartesian/stage.hpp"

namespace fluxmarch {

struct BookSource {
    Grid grid;
    const Real* q;
    const Real* source;
    Booking booking;
    Real duration;

    // Only a source that pushes q away from zero can explain growth.
    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index first = grid.at(run.first);
        for_lanes(run, [&](int lane) {
            const Index at = first + lane;
            const bool opposes = (q[at] > 0 && source[at] < 0) || (q[at] < 0 && source[at] > 0);
            booking.book(at, static_cast<double>(source[at]), opposes ? 0 : duration * magnitude(source[at]));
        });
    }
};

class SourceAccount {
public:
    SourceAccount(const Executor& executor, const Problem& problem, const Medium& medium, const FieldReader& reader)
        : executor_(executor), ledger_(executor, needs_ledger(problem) ? medium.grid.size : 0) {
        if (medium.source.values == nullptr) {
            steady_sum_ = static_cast<double>(medium.source.uniform) * static_cast<double>(product(medium.grid.cells));
            steady_peak_ = magnitude(medium.source.uniform);
        } else if (ledger_.empty()) {
            const FieldSums sums = reader.sums(medium.source.values, medium.source.values);
            steady_sum_ = sums.sum.value();
            steady_peak_ = max(sums.max, -sums.min);
        }
    }

    static bool needs_ledger(const Problem& problem) { return problem.source.variables.change_in_time(); }

    void book(const Medium& medium, const StageTiming& stage) {
        if (stage.starts_step) {
            elapsed_before_step_ = elapsed_;
        }
        elapsed_ += stage.duration;
        if (!ledger_.empty()) {
            for_each_run(
                executor_, "book source", medium.grid.cells,
                BookSource{medium.grid, medium.q, medium.source.values,
                           ledger_.booking(stage.starts_step, stage.duration), static_cast<Real>(stage.duration)});
        }
    }

    void undo_step() {
        elapsed_ = elapsed_before_step_;
        ledger_.undo_step();
    }

    // Per unit of cell volume.
    Settlement settle() {
        const double elapsed = std::exchange(elapsed_, 0);
        return ledger_.empty() ? Settlement{{elapsed * steady_sum_, 0}, static_cast<Real>(elapsed) * steady_peak_}
                               : ledger_.settle();
    }

private:
    Executor executor_;
    Ledger ledger_;
    double steady_sum_ = 0;
    Real steady_peak_ = 0;
    double elapsed_ = 0;
    double elapsed_before_step_ = 0;
};

}  // namespace fluxmarch
