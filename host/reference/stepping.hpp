// The reference solver's steps in time.
#pragma once

#include "host/reference/space.hpp"

namespace fluxmarch::reference {

// All that a step integrates, or its rate of change.
struct State {
    Fields conserved;
    // As in FieldStatistics: as many as Space::inflow_count, and one for each group.
    Values inflows;
    Values supplies;
    double time = 0;
};

class Stepping {
public:
    Stepping(const Case& description, Space& space);

    void step(const TimeStep& step);
    std::vector<FieldChange> changes() const;
    void undo_step() { enter(before_step_); }
    // Makes it the present state, and brings the space to it.
    void enter(State state, double source_duration = 0);

    State present;
    // Of the inflows, over the last step.
    Values last_rates = Values::filled(present.inflows.count());
    // Each new state sets it.
    bool has_moved = false;
    // For each of the StepClasses, as in ClassRates.
    List<Rates> peaks;

private:
    void take_butcher_stages(const TimeStep& step);

    void take_split_stages(const TimeStep& step);
    void take_local_steps(const TimeStep& step);
    // All terms take the whole step, and diffusion the half from `begin` on. The result is not entered.
    State after_legendre(const TimeStep& step, Terms terms, double begin);
    // Of diffusion and sources, at the start (0) or the end (1) of the step. The result is not entered.
    State after_half(const TimeStep& step, double fraction);
    // The state at `fraction` of the step.
    State combine(State state, const List<State>& tendencies, const Values& weights, const TimeStep& step,
                  double fraction) const;
    // Lets the law end a stage. What it adds counts as a part of the stage's own tendency, whose weight is
    // `stage.step`.
    State ended(State state, State& tendency, const CellStage<double>& stage) const;
    State tendency(double dt, Terms terms = Terms::all);

    const Case& case_;
    IntegratorKind integrator_;
    Space& space_;
    State before_step_;
    Values boundary_supplies_;
};

}  // namespace fluxmarch::reference
