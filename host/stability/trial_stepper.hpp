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
          progress_(progress),
          updates_of_a_step_(case_.cell_count()) {
        if (case_.step_classes) {
            StepLevels levels = levels_at(1);
            levels.divide(levels.best_dt());
            updates_of_a_step_ = levels.cell_updates();
        }
    }

    // Goes back to time 0. With local steps it takes fewer whole ones, for about the same work.
    void start(const std::string& label, double cfl, Index steps) {
        label_ = label;
        cfl_ = cfl;
        steps_ = std::max(steps / 10, steps * case_.cell_count() / updates_of_a_step_);
        clock_ = {};
        leader_.restore();
    }

    Index steps() const { return clock_.steps; }
    bool is_finished() const { return clock_.steps >= steps_; }

    // A follower takes the same steps. Gives false if the rates can size none. Throws Interrupted.
    bool advance(Index count, Marcher* follower = nullptr) {
        for (Index step = 0; step < count && !is_finished(); ++step) {
            const std::optional<TimeStep> taken = case_.step_classes ? take_local_steps() : take_step();
            if (!taken) {
                return false;
            }
            if (follower != nullptr) {
                follower->step(*taken);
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
    std::optional<TimeStep> take_step() {
        const Rates rates = leader_.rates();
        const double dt = cfl_ / rates.total;
        if (!std::isnormal(dt)) {
            return std::nullopt;
        }
        const TimeStep sized{dt, 0, policy_.stages(dt, rates), false, {}, clock_.steps % 2 == 1};
        leader_.step(sized);
        return sized;
    }

    StepLevels levels_at(double cfl) const {
        return {*case_.step_classes, leader_.class_rates(), cfl, allowed_overshoot * cfl};
    }

    // As in a march, a step that a wave has outrun is taken again.
    std::optional<TimeStep> take_local_steps() {
        constexpr int most_retakes = 20;
        StepLevels levels = levels_at(cfl_);
        TimeStep sized{levels.best_dt()};
        for (int retakes = 0; std::isnormal(sized.dt); ++retakes) {
            sized.halvings = levels.divide(sized.dt);
            leader_.step(sized);
            if (levels.has_kept_up(leader_.class_rates()) || retakes == most_retakes) {
                return sized;
            }
            leader_.undo_step();
            sized.dt = std::min(sized.dt, levels.best_dt());
        }
        return std::nullopt;
    }

    const Case& case_;
    Marcher& leader_;
    CflPolicy policy_;
    const Progress& progress_;
    Index updates_of_a_step_;
    std::string label_;
    double cfl_ = 0;
    Index steps_ = 0;
    Clock clock_;
};

}  // namespace fluxmarch
