// Stages and scans that go by strips. While a strip is in cache its source is booked too, and its change measured.
#pragma once

#include "kernels/cartesian/rate_kernels.hpp"
#include "kernels/cartesian/row_stage.hpp"
#include "kernels/cartesian/strips.hpp"
#include "kernels/state/source_budget.hpp"

namespace fluxmarch {

class StripStages {
public:
    // The sweep and the kernels must outlive it.
    StripStages(const Executor& executor, const Grid& grid, const List<StripSamplings>& groups, const Sweep& sweep,
                const BoxRateKernels& rate_kernels)
        : strips_(executor, grid, groups), sweep_(sweep), rate_kernels_(rate_kernels), bookings_(groups.size()) {}

    // A driver that has asked for one step's changes is likely to ask for the next one's.
    void begin_step(const Real* state) {
        state_before_ = std::exchange(was_asked_, false) ? state : nullptr;
        changes_.clear();
    }

    void book_with_sweep(int field, const BookSource& booking) { bookings_[field] = booking; }

    // Of all cells, for each group in turn.
    void sweep(const SweepPass& pass, bool ends_step) {
        const Medium& medium = pass.medium;
        const std::optional<BookSource> booking = std::exchange(bookings_[medium.first_field], std::nullopt);
        const Real* const before = ends_step ? shifted(state_before_, medium.offset()) : nullptr;
        const auto extremes = strips_.merge_over<StepExtremes>("sweep", [&](const Block& strip, Index thread) {
            const Medium own = strips_.for_sweep(medium, strip, thread);
            if (std::optional<BookSource> of_strip = booking) {
                of_strip->source = own.source.values;
                visit_runs(strip, *of_strip);
            }
            sweep_.run_in(thread, {own, pass.boundary_fluxes, pass.update, nullptr, strip});
            StepExtremes found;
            const MeasureChange measure{medium.grid, pass.update.result, pass.update.result, before, nullptr};
            visit_runs(before != nullptr ? strip : Block{}, [&](const Run& run) { found.merge(measure(run)); });
            return found;
        });
        if (before != nullptr) {
            changes_.push_back({extremes.min, extremes.max, extremes.change});
        }
    }

    // Empty if the last step did not measure them.
    std::vector<FieldChange> changes() {
        was_asked_ = true;
        return changes_;
    }

    Rates scan(const List<Medium>& media) const {
        Rates largest;
        for (const Medium& medium : media) {
            CellRates rates = strips_.merge_over<CellRates>("inner rates", [&](const Block& strip, Index thread) {
                return rate_kernels_.scan_inside(strips_.for_rates(medium, strip, thread), strip);
            });
            rates.merge(rate_kernels_.scan_sides(medium));
            largest = with_group(largest, rates, medium.diffuses);
        }
        return largest;
    }

private:
    Strips strips_;
    const Sweep& sweep_;
    const BoxRateKernels& rate_kernels_;
    List<std::optional<BookSource>> bookings_;
    // Null unless this step measures its changes.
    const Real* state_before_ = nullptr;
    bool was_asked_ = false;
    std::vector<FieldChange> changes_;
};

}  // namespace fluxmarch
