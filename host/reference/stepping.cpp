#include "host/reference/stepping.hpp"

#include <numeric>

#include "host/reference/tableaus.hpp"

namespace fluxmarch::reference {
namespace {

// Calls visit(part), where part(state) is one of a state's lists.
template <class Visit>
void for_each_part(const Visit& visit) {
    visit([](auto& state) -> auto& { return state.conserved.values; });
    visit([](auto& state) -> auto& { return state.inflows; });
    visit([](auto& state) -> auto& { return state.supplies; });
}

}  // namespace

Stepping::Stepping(const Case& description, Space& space)
    : present{space.conserved_of(space.q()), Values::filled(space.inflow_count()),
              Values::filled(space.field_count / space.group_size)},
      case_(description),
      integrator_(description.time.integrator),
      space_(space) {}

void Stepping::step(const TimeStep& step) {
    before_step_ = present;
    boundary_supplies_ = Values::filled(present.supplies.count());
    if (case_.step_classes) {
        take_local_steps(step);
    } else if (case_.is_split()) {
        take_split_stages(step);
    } else if (integrator_ == IntegratorKind::rkl2) {
        enter(after_legendre(step, Terms::all, 0));
    } else {
        take_butcher_stages(step);
    }
    for (int group = 0; group < present.supplies.count(); ++group) {
        present.supplies[group] += boundary_supplies_[group];
    }
    last_rates.resize(present.inflows.size());
    for (Id entry = 0; entry < last_rates.count(); ++entry) {
        last_rates[entry] = (present.inflows[entry] - before_step_.inflows[entry]) / step.dt;
    }
}

void Stepping::take_butcher_stages(const TimeStep& step) {
    const ButcherTableau tableau = tableau_of(step.raises_order ? IntegratorKind::ssprk2 : integrator_);
    List<State> tendencies;
    for (const Values& weights : tableau.a) {
        if (!weights.empty()) {
            const double fraction = std::accumulate(weights.begin(), weights.end(), 0.0);
            enter(ended(combine(before_step_, tendencies, weights, step, fraction), tendencies.back(),
                        {weights.back() * step.dt, 0, Terms::all, 0}));
        }
        tendencies.push_back(tendency(step.dt));
    }
    enter(ended(combine(before_step_, tendencies, tableau.b, step, 1), tendencies.back(),
                {tableau.b.back() * step.dt, step.dt, Terms::all, 0}));
}

State Stepping::after_legendre(const TimeStep& step, Terms terms, double begin) {
    const double share = terms == Terms::all ? 1 : 0.5;
    const auto growth = [](double j) { return j * j + j - 2; };
    const auto b = [&](double j) { return j < 2 ? 1.0 / 3 : growth(j) / (2 * j * (j + 1)); };
    const double w = share * 4 / growth(step.stages);
    const State start = present;
    List<State> tendencies(2, tendency(step.dt, terms));
    State older = present;
    State next = combine(start, tendencies, {w / 3}, step, begin + w / 3);
    for (int j = 2; j <= step.stages; ++j) {
        enter(std::move(next));
        const double mu = (2.0 * j - 1) / j * b(j) / b(j - 1);
        const double nu = -(j - 1.0) / j * b(j) / b(j - 2);
        State mixed = start;
        for_each_part([&](auto part) {
            for (Id entry = 0; entry < part(mixed).count(); ++entry) {
                const double first = part(mixed)[entry];
                part(mixed)[entry] = first + mu * (part(present)[entry] - first) + nu * (part(older)[entry] - first);
            }
        });
        tendencies[1] = tendency(step.dt, terms);
        older = present;
        next = combine(mixed, tendencies, {(b(j - 1) - 1) * mu * w, mu * w}, step,
                       begin + share * (growth(j) / growth(step.stages)));
    }
    return next;
}

State Stepping::after_half(const TimeStep& step, double fraction) {
    if (integrator_ == IntegratorKind::rkl2) {
        return after_legendre(step, Terms::diffusion, fraction / 2);
    }
    const Equation& equation = case_.equation;
    const State start = present;
    List<State> tendencies(1, tendency(step.dt, Terms::diffusion));
    State euler = ended(combine(start, tendencies, {0.5}, step, fraction), tendencies.back(),
                        {step.dt / 2, 0, Terms::diffusion, 0});
    if (equation.info.convects && !equation.diffuses() && !variables_of(equation.sources).has(Op::q)) {
        return euler;
    }
    enter(std::move(euler));
    tendencies.push_back(tendency(step.dt, Terms::diffusion));
    return ended(combine(start, tendencies, {0.25, 0.25}, step, fraction), tendencies.back(),
                 {step.dt / 4, 0, Terms::diffusion, 0});
}

void Stepping::take_split_stages(const TimeStep& step) {
    const Equation& equation = case_.equation;
    const bool has_halves = !equation.info.convects || equation.diffuses() || !are_zero(equation.sources);
    const int sweeps = equation.info.convects ? (case_.mesh ? 1 : case_.box.dimension) : 0;
    if (has_halves) {
        State state = after_half(step, 0);
        state.time = sweeps > 0 ? state.time : step.new_time;
        enter(std::move(state), sweeps > 0 ? step.dt / 2 : 0);
    }
    const double midpoint = before_step_.time + step.dt / 2;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        if (sweep == 0) {
            space_.begin_convection(present.conserved, midpoint, step.dt);
            space_.note_boundary_supply(step.dt, boundary_supplies_);
        }
        const bool is_last = sweep + 1 == sweeps;
        space_.sweep(step.reverses_axes ? sweeps - 1 - sweep : sweep, is_last, present.conserved, present.inflows);
        present.time = is_last && integrator_ != IntegratorKind::rkl2 ? step.new_time : midpoint;
        State unused = present;
        enter(ended(present, unused, {step.dt, step.dt, Terms::convection, 0}));
    }
    if (has_halves) {
        enter(after_half(step, 1));
    }
}

void Stepping::take_local_steps(const TimeStep& step) {
    const StepClasses& classes = *case_.step_classes;
    peaks = List<Rates>::filled(classes.count());
    Substep substep{classes, step, present.time};
    const int finest = substep.finest();
    const int coarsest = step.halvings.data()[classes.count() - 1];
    for (; substep.number < substep.period_of(0); ++substep.number) {
        const CellRates rates = space_.begin_substep(substep, present.conserved, present.inflows);
        for (Id cell = 0; cell < space_.cell_count(); ++cell) {
            if (substep.begins(substep.pace_of(cell))) {
                peaks[classes.of(cell)].merge(rates.of(cell, space_.density()[cell]));
            }
        }
        for (int level = finest; level >= coarsest && substep.begins(level); --level) {
            space_.predict_level(level, present.conserved);
        }
        for (int level = finest; level >= coarsest && substep.begins(level); --level) {
            const double dt = substep.dt_of(level);
            space_.choose_pace(level);
            List<State> tendencies(1, tendency(dt));
            // Those of the finest level are the largest of all cells, and its steps cover the whole one.
            tendencies[0].supplies =
                level == finest ? tendencies[0].supplies : Values::filled(present.supplies.count());
            present = ended(combine(present, tendencies, {std::exp2(-level)}, step, 1), tendencies[0],
                            {dt, dt, Terms::all, 0});
        }
    }
    space_.end_substeps();
    enter(present);
}

std::vector<FieldChange> Stepping::changes() const {
    std::vector<FieldChange> fields;
    for (int field = 0; field < space_.moving_fields; ++field) {
        double largest = 0;
        for (Id cell = 0; cell < space_.cell_count(); ++cell) {
            const double change = present.conserved[cell][field] - before_step_.conserved[cell][field];
            largest = std::isfinite(change) ? std::max(largest, std::abs(change) / space_.density()[cell]) : HUGE_VAL;
        }
        const auto [lowest, highest] = space_.q().range(field);
        fields.push_back({lowest, highest, largest});
    }
    return fields;
}

void Stepping::enter(State state, double source_duration) {
    present = std::move(state);
    space_.move_to(present.conserved, present.time, present.inflows, source_duration);
    has_moved = true;
}

State Stepping::combine(State state, const List<State>& tendencies, const Values& weights, const TimeStep& step,
                        double fraction) const {
    state.time = fraction == 1 ? step.new_time : before_step_.time + fraction * step.dt;
    for_each_part([&](auto part) {
        for (Id entry = 0; entry < part(state).count(); ++entry) {
            double change = 0;
            for (int stage = 0; stage < weights.count(); ++stage) {
                change += weights[stage] * part(tendencies[stage])[entry];
            }
            part(state)[entry] += step.dt * change;
        }
    });
    return state;
}

State Stepping::ended(State state, State& tendency, const CellStage<double>& stage) const {
    if (!case_.equation.info.has_nonconservative_term || stage.step == 0) {
        return state;
    }
    const Fields gains = space_.end_stage(state.conserved, stage);
    for (int field = 0; field < space_.moving_fields; ++field) {
        CompensatedSum total;
        for (Id cell = 0; cell < space_.cell_count(); ++cell) {
            tendency.conserved[cell][field] += gains[cell][field] / stage.step;
            total.add(gains[cell][field] * space_.volumes()[cell]);
        }
        state.inflows[field] += total.value();
        tendency.inflows[field] += total.value() / stage.step;
    }
    return state;
}

State Stepping::tendency(double dt, Terms terms) {
    space_.note_boundary_supply(dt, boundary_supplies_);
    State rates{{}, {}, Values::filled(present.supplies.count())};
    rates.conserved = space_.tendency(rates.inflows, terms);
    for (int field = 0; field < space_.field_count; ++field) {
        double& supply = rates.supplies[field / space_.group_size];
        for (Id cell = 0; cell < space_.cell_count(); ++cell) {
            if (const double source = space_.sources()[cell][field];
                source != 0 && source * space_.q()[cell][field] >= 0) {
                supply = std::max(supply, std::abs(source) / space_.density()[cell]);
            }
        }
    }
    return rates;
}

}  // namespace fluxmarch::reference
