#include "host/reference/boundary.hpp"

#include "kernels/numerics/fluxes/diffusion.hpp"

namespace fluxmarch::reference {

double Condition::openness() const {
    if (kind == BoundaryKind::robin && coefficient > 0) {
        // The surroundings and the half cell conduct in series.
        return coefficient / (coefficient + conductance());
    }
    return kind == BoundaryKind::dirichlet ? 1 : 0;
}

double Condition::face_value(bool flow_enters, double cell) const {
    if (kind == BoundaryKind::dirichlet || (kind == BoundaryKind::outflow_with_value && flow_enters)) {
        return value;
    }
    if (!flow_enters && diffusivity <= 0) {
        return cell;
    }
    return cell + (kind == BoundaryKind::neumann ? distance * value : openness() * (value - cell));
}

ScalarRules::ScalarRules(const BoundarySetting& setting)
    : BoundarySetting(setting),
      own_(*conditions),
      face_{law, normal},
      q_(*cell),
      inner_(behind_share < 1 ? q_ + (*behind - q_) * behind_share : *behind),
      speed_(face_.wave_speed(q_)),
      outside_(own_.face_value(speed_ < 0, q_)),
      enters_(waves_enter(q_) || (own_.kind == BoundaryKind::dirichlet && waves_enter((q_ + own_.value) / 2))) {}

// Along a streamline the speed is only round-off.
bool ScalarRules::waves_enter(double q) const {
    if (equation.info.flow != FlowKind::none || !equation.info.convects) {
        return std::abs(normal.flow) > 1e-3 * std::abs(inner_flow) && face_.wave_speed(q) < 0;
    }
    double size = 0;
    for (int axis = 0; axis < 3; ++axis) {
        size += std::abs(law.wave_speed(q, {identity<double>()[axis]}));
    }
    return face_.wave_speed(q) < -1e-5 * size;
}

bool ScalarRules::copies_in() const {
    return is_blind_inlet() && (own_.kind == BoundaryKind::outflow || own_.value == 0) &&
           -speed_ > 1.001 * own_.conductance();
}

double ScalarRules::mirror() const {
    const double conductance = own_.conductance();
    const double peclet = speed_ / conductance;
    if (own_.kind == BoundaryKind::dirichlet && !enters_) {
        const double felt = ignores_value() ? 0 : (eases_outlets(scheme) && peclet > 1 ? 1 / peclet : 1);
        return felt * own_.value + (1 - felt) * (1.5 * q_ - 0.5 * inner_);
    }
    if (own_.kind == BoundaryKind::flux && equation.info.is_linear && enters_) {
        // Convection and diffusion together bring the given flux: -speed face + conductance (face - cell) = value.
        return (own_.value + conductance * q_) / (conductance - speed_);
    }
    if (own_.kind == BoundaryKind::flux && conductance > 0) {
        return q_ + (own_.value + face_.flux(q_)) / conductance / (1 + peclet * peclet);
    }
    return own_.face_value(enters_, q_);
}

double ScalarRules::diffusive_flux(double skew) const {
    const double value = own_.value;
    if (own_.kind == BoundaryKind::dirichlet) {
        const auto diffusion = Diffusion<double>::of(scheme);
        const double conductance = diffusion.weighted(own_.conductance(), face_, q_, value);
        const std::array<double, 4> row{inner_, q_, 2 * value - q_, 2 * value - inner_};
        return diffusion.wide_flux(conductance / 2, StridedCells<double>{&row[2], 1}) - conductance * skew;
    }
    return own_.kind == BoundaryKind::neumann ? -own_.diffusivity * value
                                              : own_.openness() * own_.conductance() * (q_ - value - skew);
}

double ScalarRules::convective_flux(const Inside& inside, double diffused) const {
    if (own_.kind == BoundaryKind::dirichlet) {
        return inside.convected({inner_, q_, mirror(), own_.value, own_.diffusivity > 0});
    }
    if (own_.kind == BoundaryKind::robin) {
        const auto [least, most] = std::minmax({inside.convected({inner_, q_, outside_, outside_, true}),
                                                face_.flux(q_) - diffused, face_.flux(q_) + diffused});
        return std::clamp(face_.flux(outside_), least, most);
    }
    return own_.kind == BoundaryKind::neumann ? face_.flux(outside_) : inside.convected({q_, q_, q_, outside_, false});
}

void ScalarRules::outward_flux(const Inside& inside, double* fluxes) const {
    if (own_.kind == BoundaryKind::flux || own_.kind == BoundaryKind::symmetry) {
        *fluxes = own_.kind == BoundaryKind::flux ? -own_.value : 0;
    } else if (inside.terms == Terms::convection) {
        *fluxes = convective_flux(inside, 0);
    } else {
        *fluxes = (inside.terms == Terms::all ? convective_flux(inside, diffusive_flux(0)) : 0) +
                  diffusive_flux(*inside.skews);
    }
}

SystemRules::SystemRules(const BoundarySetting& setting) : BoundarySetting(setting) {
    std::copy_n(cell, equation.field_count(), levelled_);
    std::copy_n(behind, equation.field_count(), levelled_behind_);
    if (const int pressure = equation.info.pressure; pressure >= 0) {
        levelled_[pressure] += rests.left;
        levelled_behind_[pressure] += rests.right;
    }
}

// A law without a velocity may have waves that enter anywhere.
bool SystemRules::enters(const double* inside) const {
    const int velocity = equation.info.first_velocity;
    double speed = 0;
    for (int axis = 0; axis < 3 && velocity >= 0; ++axis) {
        speed += normal.unit[axis] != 0 ? normal.unit[axis] * inside[velocity + axis] : 0;
    }
    return velocity < 0 || speed < 0;
}

// Whether the state outside is a copy.
bool SystemRules::is_open(const double* inside) const {
    return conditions->kind == BoundaryKind::outflow ||
           (conditions->kind == BoundaryKind::outflow_with_value && !enters(inside));
}

void SystemRules::find_beyond(const double* inside, double* state) const {
    const EquationInfo& info = equation.info;
    for (int field = 0; field < equation.field_count(); ++field) {
        state[field] = conditions[field].face_value(enters(inside), inside[field]);
    }
    if (info.first_velocity >= 0 && conditions->kind == BoundaryKind::symmetry) {
        law.reflect(state, normal);
        return;
    }
    const double fixed = info.fixed_fields > 0 ? conditions[equation.field_count() - info.fixed_fields].value : 0;
    if (conditions->kind == BoundaryKind::outlet) {
        law.outlet_state(state, conditions[info.outlet_field].value, fixed, normal);
    }
    law.outside_on_fixed_fields(state, inside, fixed, is_open(inside), normal, conditions->distance);
}

void SystemRules::ghost(int layer, const double* mirrored, double* state) const {
    StateBuffer beyond;
    find_beyond(levelled_, beyond);
    std::copy_n(mirrored, equation.field_count(), state);
    law.reflect(state, normal);
    for (int field = 0; field < equation.field_count(); ++field) {
        if (conditions[field].kind != BoundaryKind::symmetry) {
            const double own = levelled_[field];
            state[field] = own + layer * minmod(own - levelled_behind_[field], 2 * (beyond[field] - own));
        }
    }
}

void SystemRules::outward_flux(const Inside& inside, double* fluxes) const {
    StateBuffer near{};
    for (int field = 0; field < equation.field_count(); ++field) {
        const BoundaryKind kind = conditions[field].kind;
        const bool is_given =
            kind == BoundaryKind::dirichlet || kind == BoundaryKind::symmetry || kind == BoundaryKind::outlet;
        near[field] = (is_given ? inside.at_face : levelled_)[field];
    }
    StateBuffer beyond_face;
    StateBuffer beyond_cell;
    find_beyond(near, beyond_face);
    find_beyond(levelled_, beyond_cell);
    const bool convects = inside.terms != Terms::diffusion;
    std::fill_n(fluxes, equation.field_count() + equation.info.extra_fluxes, 0);
    if (convects) {
        // Over fixed fields a copy has carried the cell on to the face.
        const bool is_carried = equation.info.fixed_fields > 0 && is_open(cell);
        law.numerical_flux({is_carried ? beyond_face : near, beyond_face}, {levelled_, beyond_cell}, normal, fluxes);
    }
    for (int field = 0; field < equation.field_count() - equation.info.fixed_fields; ++field) {
        const Condition& own = conditions[field];
        if (own.kind == BoundaryKind::flux) {
            fluxes[field] = convects ? -own.value : 0;
        } else if (own.kind == BoundaryKind::symmetry && equation.info.first_velocity < 0) {
            fluxes[field] = 0;
        } else if (inside.terms == Terms::convection) {
            continue;
        } else if (own.kind == BoundaryKind::symmetry) {
            fluxes[field] -= own.conductance() * (beyond_cell[field] - cell[field]) / 2;
        } else if (own.kind == BoundaryKind::neumann) {
            fluxes[field] -= own.diffusivity * own.value;
        } else {
            fluxes[field] -= own.conductance() * own.openness() * (own.value - cell[field] + inside.skews[field]);
        }
    }
}

}  // namespace fluxmarch::reference
