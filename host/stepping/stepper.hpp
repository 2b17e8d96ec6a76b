// Keeps the clock, and sizes each step.
#pragma once

#include "host/accuracy/field_control.hpp"
#include "host/stepping/cfl_policy.hpp"
#include "host/stepping/rate_hold.hpp"
#include "host/stepping/step_levels.hpp"

namespace fluxmarch {

// The largest of each that any step has had.
struct StepSizes {
    double dt = 0;
    double cfl = 0;
    double courant = 0;
    double diffusion_number = 0;
};

struct Clock {
    Index steps = 0;
    CompensatedSum elapsed;
    double last_dt = 0;
    StepSizes largest;
    // Of the right-hand side, in the steps that were kept.
    Index evaluations = 0;
    // If given, they stand in for the marcher's own in the next step.
    std::optional<Rates> held_rates;
    StepControlState step_control{};
    // The steps that ssprk2 took in place of euler.
    Index raised_steps = 0;
    // Under local steps, the updates beyond one for each cell and step.
    Index extra_updates = 0;

    double time() const { return elapsed.value(); }
    Index cell_updates(const Case& description) const { return description.cell_count() * steps + extra_updates; }
    // By one step from these rates.
    void advance(double dt, const CompensatedSum& end, const Rates& rates);
};

class Stepper {
public:
    // `epsilon` is the marcher's round-off. Throws InputError if the case cannot be marched from these rates.
    Stepper(const Case& description, const Rates& first_rates, double epsilon);

    // Makes the steps follow the data of t. The marcher must be at its first state.
    void follow_forcing(Marcher& marcher);

    // Takes one step, which stops at `target` if it would pass it. It takes none, and returns false, if the rates
    // are so large that time would stand still. `undisturbed` more will follow before anything looks at the fields.
    bool step(Marcher& marcher, Clock& clock, double target, Warnings& warnings, Index undisturbed = 0);

    // By how much the last step fell short of its due length, to end at its target.
    double shortfall() const { return shortfall_; }
    bool has_warned_of_instability() const { return policy_.has_warned_of_step(); }
    // About the least that the whole run takes, or 0 if it may well end early. It must follow the first step.
    Index foreseen_steps() const { return has_warned_of_instability() || control_.applies() ? 0 : foreseen_steps_; }
    // For a march that has come to this time.
    void review_march(double end, Warnings& warnings);

    void keep(Archive& archive) { policy_.keep(archive); }

private:
    struct Step {
        double dt;
        CompensatedSum end;
    };

    struct Plan {
        StepLimit limit;
        Order order;
    };

    // One step, as it is tried and retaken.
    struct Attempt {
        Rates rates;
        std::optional<Rates> held;
        std::optional<StepLevels> levels;
        StepControlState step_control;
        // The longest that is stable.
        double dt = 0;
        int least_stages = 0;
        int retakes = 0;
        // Of the last try.
        Plan plan{};
        Step step{};
        int stages = 0;
        bool is_raised = false;
    };

    Attempt begin_attempt(Marcher& marcher, const Clock& clock, const Rates& measured);
    bool stands(Marcher& marcher, Attempt& attempt, Warnings& warnings);
    bool is_stable(Marcher& marcher, Attempt& attempt);
    void enter(Attempt attempt, Clock& clock, Warnings& warnings);
    std::vector<ClassRates> eased(std::vector<ClassRates> rates, const StepControlState& step_control) const;
    double wanted_dt(const Rates& rates);
    Rates eased(Rates rates, const StepControlState& step_control) const;
    Plan plan(double stable_dt, double time, double target, const StepControlState& step_control, Warnings& warnings);
    bool is_accurate(const Step& step, const Plan& plan, const StepControlState& step_control, Warnings& warnings);
    std::optional<double> shorter_for_stability(double dt, const Rates& before, const Rates& after, int retakes);
    StepRule rule_after(const Step& step, const Plan& plan, const Rates& rates, Index undisturbed);
    bool is_unphysical(const Rates& rates) const;
    Step fit(double dt, const Clock& clock, double target) const;

    const Case& case_;
    CflPolicy policy_;
    RateHold hold_;
    double epsilon_;
    double longest_dt_;
    // About the length of the run.
    double horizon_;
    std::vector<ForcingTerm> forcing_;
    FieldControl control_;
    Index foreseen_steps_ = 0;
    double shortfall_ = 0;
    bool has_warned_of_fields_ = false;
};

}  // namespace fluxmarch
