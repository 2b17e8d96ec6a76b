// Steps at a fixed cfl, for as long as a trial lasts.
#pragma once

#include "host/march/progress.hpp"
#include "host/simulation/simulation.hpp"
#include "host/stepping/cfl_policy.hpp"

namespace fluxmarch {

class TrialStepper {
public:
    TrialStepper(const Simulation& simulation, const Progress& progress)
        : case_(simulation.description),
          leader_(*simulation.marcher),
          policy_(case_, leader_.rates()),
          progress_(progress) {}

    // Goes back to time 0.
    void start(const std::string& label, double cfl, Index steps) {
        label_ = label;
        cfl_ = cfl;
        steps_ = steps;
        clock_ = {};
        leader_.restore();
    }

    Index steps() const { return clock_.steps; }
    bool is_finished() const { return clock_.steps >= steps_; }

    // A follower takes the same steps. Gives false if the rates can size none. Throws Interrupted.
    bool advance(Index count, Marcher* follower = nullptr) {
        for (Index step = 0; step < count && !is_finished(); ++step) {
            const Rates rates = leader_.rates();
            const double dt = cfl_ / rates.total;
            if (!std::isnormal(dt)) {
                return false;
            }
            const TimeStep sized{dt, 0, policy_.stages(dt, rates), false, {}, clock_.steps % 2 == 1};
            leader_.step(sized);
            if (follower != nullptr) {
                follower->step(sized);
            }
            ++clock_.steps;
        }
        if (progress_ &&
            !progress_(label_, case_, clock_, static_cast<double>(clock_.steps) / static_cast<double>(steps_))) {
            throw Interrupted();
        }
        return true;
    }

private:
    const Case& case_;
    Marcher& leader_;
    CflPolicy policy_;
    const Progress& progress_;
    std::string label_;
    double cfl_ = 0;
    Index steps_ = 0;
    Clock clock_;
};

}  // namespace fluxmarch
