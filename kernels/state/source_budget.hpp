// What the source has added. A steady source needs only the time that has passed; any other keeps an account for
// each run of cells.
#pragma once

#include "kernels/state/field_reader.hpp"
#include "kernels/state/flux_budget.hpp"
#include "kernels/state/stage_loop.hpp"

namespace fluxmarch {

struct BookSource {
    Grid grid;
    const Real* q;
    const Real* source;
    Coefficient volumes;
    BudgetEntry budget_entry;
    Real duration;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Real* const values = q + grid.at(run.first);
        const Real* const sources = source + grid.at(run.first);
        volumes.from(grid.at(run.first), [&](auto volume) {
            double sum = 0;
            Real largest = 0;
            FLUXMARCH_SIMD(reduction(+ : sum) reduction(max : largest))
            for (int lane = 0; lane < run.lanes(); ++lane) {
                sum += static_cast<double>(volume(lane) * sources[lane]);
                largest = max(outward_part(sources[lane], values[lane]), largest);
            }
            const Index row = run.first[1] + grid.cells[1] * run.first[2];
            budget_entry.book(row * Runs{grid.cells}.per_row() + run.first[0] / run_width, sum, duration * largest);
        });
    }
};

class SourceBudget {
public:
    SourceBudget(const Executor& executor, const FieldReader& reader, const Coefficient& source, bool changes)
        : grid_(reader.grid()),
          source_(source.values),
          volumes_{reader.measures().volumes, 1},
          budget_(executor, changes ? Runs{grid_.cells}.work().count : 0) {
        if (source_ == nullptr) {
            steady_sum_ = static_cast<double>(source.uniform) * reader.measures().total;
            steady_peak_ = magnitude(source.uniform);
        } else if (!changes) {
            const FieldSums sums = reader.sums(source_, source_).get();
            steady_sum_ = sums.sum.value();
            steady_peak_ = max(sums.max, -sums.min);
        }
    }

    // Any kernel that it gives must run on all owned cells before the source moves on.
    std::optional<BookSource> enter(const Real* q, const StageTiming& stage) {
        if (stage.starts_step) {
            elapsed_before_step_ = elapsed_;
        }
        elapsed_ += stage.duration;
        if (budget_.empty()) {
            return std::nullopt;
        }
        return BookSource{grid_,
                          q,
                          source_,
                          volumes_,
                          budget_.entry(stage.starts_step, stage.duration),
                          static_cast<Real>(stage.duration)};
    }

    void undo_step() {
        elapsed_ = elapsed_before_step_;
        budget_.undo_step();
    }

    // In the reader's unit of volume.
    Pending<Settlement> settle() {
        const double elapsed = std::exchange(elapsed_, 0);
        return budget_.empty()
                   ? Pending(Settlement{{elapsed * steady_sum_, 0}, elapsed * static_cast<double>(steady_peak_)})
                   : budget_.settle();
    }

private:
    Grid grid_;
    const Real* source_;
    Coefficient volumes_;
    FluxBudget budget_;
    double steady_sum_ = 0;
    Real steady_peak_ = 0;
    double elapsed_ = 0;
    double elapsed_before_step_ = 0;
};

}  // namespace fluxmarch
