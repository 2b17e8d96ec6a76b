#include "host/reference/stepping.hpp"

#include <numeric>

namespace fluxmarch::reference {

Stepping::Stepping(const Case& description, Space& space)
    : present{space.amounts_of(space.q()), 0, Values(description.fields.size())},
      integrator_(description.time.integrator),
      space_(space) {}

void Stepping::step(const TimeStep& step) {
    before_step_ = present;
    from_walls_ = 0;
    if (integrator_ == IntegratorKind::rkl2) {
        take_legendre_stages(step);
    } else {
        take_butcher_stages(step);
    }
    present.supply += from_walls_;
}

void Stepping::take_butcher_stages(const TimeStep& step) {
    const ButcherTableau tableau = tableau_of(step.raises_order ? IntegratorKind::ssprk2 : integrator_);
    std::vector<Tendency> tendencies;
    for (const Values& weights : tableau.a) {
        if (!weights.empty()) {
            const double fraction = std::accumulate(weights.begin(), weights.end(), 0.0);
            enter(combine(before_step_, tendencies, weights, step, fraction));
        }
        tendencies.push_back(tendency(step.dt));
    }
    enter(combine(before_step_, tendencies, tableau.b, step, 1));
}

void Stepping::take_legendre_stages(const TimeStep& step) {
    const auto growth = [](double j) { return j * j + j - 2; };
    const auto b = [&](double j) { return j < 2 ? 1.0 / 3 : growth(j) / (2 * j * (j + 1)); };
    const double w = 4 / growth(step.stages);
    std::vector<Tendency> tendencies(2, tendency(step.dt));
    State older = present;
    enter(combine(before_step_, tendencies, {w / 3}, step, w / 3));
    for (int j = 2; j <= step.stages; ++j) {
        const double mu = (2.0 * j - 1) / j * b(j) / b(j - 1);
        const double nu = -(j - 1.0) / j * b(j) / b(j - 2);
        const auto mix = [&](double first, double last, double before_last) {
            return first + mu * (last - first) + nu * (before_last - first);
        };
        State mixed = before_step_;
        for (std::size_t cell = 0; cell < mixed.amounts.size(); ++cell) {
            mixed.amounts[cell] = mix(mixed.amounts[cell], present.amounts[cell], older.amounts[cell]);
        }
        mixed.inflows[0] = mix(mixed.inflows[0], present.inflows[0], older.inflows[0]);
        mixed.supply = mix(mixed.supply, present.supply, older.supply);
        tendencies[1] = tendency(step.dt);
        older = present;
        enter(combine(mixed, tendencies, {(b(j - 1) - 1) * mu * w, mu * w}, step, growth(j) / growth(step.stages)));
    }
}

std::vector<FieldChange> Stepping::changes() const {
    const std::size_t cells = space_.volumes().size();
    std::vector<FieldChange> fields(present.inflows.size(), {HUGE_VAL, -HUGE_VAL, 0});
    for (std::size_t entry = 0; entry < present.amounts.size(); ++entry) {
        const double change = (present.amounts[entry] - before_step_.amounts[entry]) / space_.density()[entry % cells];
        FieldChange& field = fields[entry / cells];
        field = {std::min(field.min, space_.q()[entry]), std::max(field.max, space_.q()[entry]),
                 std::isfinite(change) ? std::max(field.largest, std::abs(change)) : HUGE_VAL};
    }
    return fields;
}

void Stepping::enter(State state) {
    present = std::move(state);
    present.inflows[0] += space_.move_to(present.amounts, present.time);
    has_moved = true;
}

State Stepping::combine(State state, const std::vector<Tendency>& tendencies, const Values& weights,
                        const TimeStep& step, double fraction) const {
    const double dt = step.dt;
    state.time = fraction == 1 ? step.new_time : before_step_.time + fraction * dt;
    for (std::size_t cell = 0; cell < state.amounts.size(); ++cell) {
        double change = 0;
        for (std::size_t stage = 0; stage < weights.size(); ++stage) {
            change += weights[stage] * tendencies[stage].change[cell];
        }
        state.amounts[cell] += dt * change;
    }
    for (std::size_t stage = 0; stage < weights.size(); ++stage) {
        for (std::size_t field = 0; field < state.inflows.size(); ++field) {
            state.inflows[field] += dt * weights[stage] * tendencies[stage].inflows[field];
        }
        state.supply += dt * weights[stage] * tendencies[stage].source_supply;
    }
    return state;
}

Tendency Stepping::tendency(double dt) {
    from_walls_ = std::max(from_walls_, space_.wall_supply(dt));
    const Values& volumes = space_.volumes();
    Tendency tendency{space_.source()};
    tendency.inflows = space_.add_inflows(tendency.change);
    for (std::size_t field = 0; field < tendency.inflows.size(); ++field) {
        CompensatedSum inflow;
        for (std::size_t cell = 0; cell < volumes.size(); ++cell) {
            const double source = space_.source()[field * volumes.size() + cell];
            inflow.add(source * volumes[cell]);
            if (source * space_.q()[field * volumes.size() + cell] >= 0) {
                tendency.source_supply = std::max(tendency.source_supply, std::abs(source) / space_.density()[cell]);
            }
        }
        tendency.inflows[field] += inflow.value();
    }
    return tendency;
}

}  // namespace fluxmarch::reference
