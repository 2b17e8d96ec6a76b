// Keeps the clock, and sizes each step.
#pragma once

#include "host/march/cfl_policy.hpp"
#include "host/march/rate_hold.hpp"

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

    double time() const { return elapsed.value(); }
};

class Stepper {
public:
    // `epsilon` is the marcher's round-off. Throws InputError if the case cannot be marched from these rates.
    Stepper(const Case& description, const Rates& first_rates, double epsilon);

    // Takes one step, which stops at `target` if it would pass it. It takes none, and returns false, if the rates
    // are so large that time would stand still.
    bool step(Marcher& marcher, Clock& clock, double target, Warnings& warnings);

    void keep(Archive& archive) { policy_.keep(archive); }

private:
    struct Step {
        double dt;
        CompensatedSum end;
    };

    double wanted_dt(const Rates& rates);
    bool is_unphysical(const Rates& rates) const;
    Step fit(double dt, const Clock& clock, double target) const;

    const Case& case_;
    CflPolicy policy_;
    RateHold hold_;
    double epsilon_;
    double longest_dt_;
};

}  // namespace fluxmarch
