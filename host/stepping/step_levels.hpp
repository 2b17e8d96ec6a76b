// Chooses the length of a whole step under local ones, and how often each class of cells halves it.
#pragma once

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// Rates may grow within a step until its cfl is so many times the one that it was sized for.
constexpr double allowed_overshoot = 1.1;

class StepLevels {
public:
    // No cell's step is to begin above `cfl`, and the rates may grow within it up to `most_cfl`.
    StepLevels(const StepClasses& classes, const std::vector<ClassRates>& rates, double cfl, double most_cfl);

    // The shortest whole step that takes about the fewest cell updates in unit time.
    double best_dt() const;

    // For a whole step of any length. What follows is of that step.
    const Halvings& divide(double dt);
    const Halvings& halvings() const { return halvings_; }

    // False if a wave has outrun the steps of a class, or the state is not admissible. The next step that is divided
    // then allows for what was found.
    bool has_kept_up(const std::vector<ClassRates>& after);

    // Times the whole step, they give the largest numbers that any cell's own step has had.
    Rates rates() const;
    Index cell_updates() const { return updates_with(halvings_); }

private:
    // Each class's total rate, raised so that it is at least that of the next and half that of the one before.
    List<double> closed_rates() const;
    Index updates_with(const Halvings& halvings) const;

    const StepClasses& classes_;
    double cfl_;
    double most_cfl_;
    // What the steps are sized for, and the largest that have been measured.
    List<double> expected_;
    List<Rates> at_start_;
    List<Rates> measured_;
    double dt_ = 0;
    Halvings halvings_{};
};

// The marcher's own, unless it takes local steps. Then they are those of StepLevels for the best step.
Rates rates_of_whole_step(const Case& description, Marcher& marcher);

}  // namespace fluxmarch
