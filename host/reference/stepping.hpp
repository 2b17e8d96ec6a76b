// The reference solver's steps in time.
#pragma once

#include "host/reference/space.hpp"
#include "host/reference/tableaus.hpp"

namespace fluxmarch::reference {

// The rate of change of density * q in each cell, and what comes from outside.
struct Tendency {
    Values change;
    // Of each field.
    Values inflows{};
    double source_supply = 0;
};

struct State {
    Values amounts;
    double time = 0;
    Values inflows;
    double supply = 0;
};

class Stepping {
public:
    Stepping(const Case& description, Space& space);

    void step(const TimeStep& step);
    std::vector<FieldChange> changes() const;
    void undo_step() { enter(before_step_); }
    // Makes it the present state, and brings the space to it.
    void enter(State state);

    State present;
    // Each new state sets it.
    bool has_moved = false;

private:
    void take_butcher_stages(const TimeStep& step);
    void take_legendre_stages(const TimeStep& step);
    // The state at `fraction` of the step.
    State combine(State state, const std::vector<Tendency>& tendencies, const Values& weights, const TimeStep& step,
                  double fraction) const;
    Tendency tendency(double dt);

    IntegratorKind integrator_;
    Space& space_;
    State before_step_;
    double from_walls_ = 0;
};

}  // namespace fluxmarch::reference
