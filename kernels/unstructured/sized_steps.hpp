// Steps that a GPU sizes for itself on an unstructured mesh. The thread that ends the search for the rates works out
// all that the stages of the next step need.
#pragma once

#include "kernels/march/step_clock.hpp"
#include "kernels/state/flux_budget.hpp"
#include "kernels/state/rates.hpp"

namespace fluxmarch {

// What a stage would else be given with its launch, rounded as the host would.
struct SizedStage {
    double duration;
    Real rounded_duration;
    Real duration_over_density;
    Real step;
};

// These two are for a dt of 1 if they have a SizedStage.
struct MeshUpdate {
    StageUpdate update;
    const SizedStage* stage = nullptr;
    // Where a GPU leaves the primitive form of the result, if the law has one. Else null.
    Real* primitives = nullptr;

    FLUXMARCH_INLINE StageUpdate sized() const {
        StageUpdate own = update;
        if (thread_per_cell && stage != nullptr) {
            own.step = stage->step;
            own.nonconservative.duration = stage->rounded_duration;
        }
        return own;
    }
};

struct BoundaryBudget {
    BudgetEntry entry;
    Real step_over_density = 0;
    const SizedStage* stage = nullptr;

    FLUXMARCH_INLINE BoundaryBudget sized() const {
        return thread_per_cell && stage != nullptr
                   ? BoundaryBudget{{entry.from, entry.to, entry.supply, stage->duration}, stage->duration_over_density}
                   : *this;
    }
};

// Enters one group's rates in a record on the device, if there is one.
struct RecordRates {
    Rates* record = nullptr;
    bool is_first_group = false;
    bool diffuses = false;
    // Null unless this group is the last, and a step follows.
    SizedStage* stages = nullptr;
    StepClock clock{};
    // StageTiming::step and duration, for a dt of 1.
    Array<double, max_stages> unit_steps{};
    Array<double, max_stages> unit_durations{};
    double uniform_density = 1;

    FLUXMARCH_INLINE void operator()(const CellRates& found) const {
        if (record == nullptr) {
            return;
        }
        const Rates rates = with_group(is_first_group ? Rates{} : *record, found, diffuses);
        *record = rates;
        if (stages == nullptr) {
            return;
        }
        const double dt = clock.advance(rates);
        FLUXMARCH_UNROLL
        for (int stage = 0; stage < max_stages; ++stage) {
            const double duration = unit_durations[stage] * dt;
            stages[stage] = {duration, static_cast<Real>(duration), over_density(duration, uniform_density),
                             rounded_step(unit_steps[stage] * dt, uniform_density)};
        }
    }
};

}  // namespace fluxmarch
