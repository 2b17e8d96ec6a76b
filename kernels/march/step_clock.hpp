// The clock of steps that a device sizes by a StepRule.
#pragma once

#include "kernels/model/marcher.hpp"
#include "kernels/state/stage_loop.hpp"

namespace fluxmarch {

// The host must know each stage's time for a flow's factor, for data and for the accounts of a source that changes, and
// the rates of all ranks before each step. Of a split step, a StepRule knows only the sweeps.
inline bool lets_device_size_steps(const Problem& problem) {
    return thread_per_cell && problem.rates_or_waves_change() && !problem.part && !problem.flow_factor &&
           !problem.has_changing_data && !problem.boundaries_follow_fields() && !problem.is_steady &&
           !problem.step_classes && problem.splitting().stages_of_a_half == 0 &&
           !variables_of(problem.diffusivities).has(Op::q) && !variables_of(problem.sources).change_in_time();
}

struct StepClock {
    StepRule rule;
    // One for each step.
    StepTimes* times;
    Array<double, max_stages> fractions;
    int step = 0;

    FLUXMARCH_INLINE StepClock later(int steps) const { return {rule, times, fractions, step + steps}; }

    // Sets the times of the step that has these rates, and gives its dt.
    FLUXMARCH_INLINE double advance(const Rates& rates) const {
        const double dt = rule.dt(rates);
        const CompensatedSum start = step > 0 ? times[step - 1].end : rule.start;
        CompensatedSum end = start;
        end.add(dt);
        times[step].end = end;
        FLUXMARCH_UNROLL
        for (int stage = 0; stage < max_stages; ++stage) {
            times[step].of_results[stage] = time_within_step(fractions[stage], start.value(), dt, end.value());
        }
        return dt;
    }
};

}  // namespace fluxmarch
