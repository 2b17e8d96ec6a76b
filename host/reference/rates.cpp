// The rates that limit the step.
#include "host/reference/space.hpp"

namespace fluxmarch::reference {

// Per unit area, for the cell on one side of the face.
double Space::convective_rate(const Face& face, int first, bool from_right) const {
    if (equation_.info.is_linear) {
        return std::max(from_right ? -face.normal.flow : face.normal.flow, 0.0);
    }
    StateBuffer outside;
    if (face.right == no_id) {
        with_rules(face, first, [&](const auto& rules) { rules.outside(outside); });
    }
    const States states{q_[face.left] + first, face.right == no_id ? outside : q_[face.right] + first};
    // A wave may cross either way, so each cell takes half. No other face sees a faster one between the states.
    const double half =
        std::max(law_->largest_speed(states.left, face.normal), law_->largest_speed(states.right, face.normal)) / 2;
    if (law_->is_convex()) {
        return half;
    }
    const double between = law_->speeds_between(states, face.normal).largest();
    return std::isfinite(between) && std::isfinite(half) ? between - half : HUGE_VAL;
}

// A sweep may come after all the others, and must still find the mass that it carries off.
double Space::directional_rate() const {
    double largest = 0;
    for (int first = 0; first < field_count; first += group_size) {
        Fields outflows(cell_count(), 3);
        Fields inflows = outflows;
        for (Id number = 0; number < faces_.count(); ++number) {
            const Face& face = faces_[number];
            for (const bool from_right : {false, true}) {
                if (const Id cell = from_right ? face.right : face.left; cell != no_id) {
                    const double per_mass = face.area / (density_[cell] * volumes_[cell]);
                    outflows[cell][axis_of(number)] += per_mass * convective_rate(face, first, from_right);
                    inflows[cell][axis_of(number)] +=
                        per_mass * convective_rate(face, first, from_right != equation_.info.is_linear);
                }
            }
        }
        for (Id cell = 0; cell < cell_count(); ++cell) {
            const auto drained = [&](int axis) { return std::max(outflows[cell][axis] - inflows[cell][axis], 0.0); };
            for (int axis = 0; axis < 3; ++axis) {
                largest = std::max(largest, outflows[cell][axis] + drained((axis + 1) % 3) + drained((axis + 2) % 3));
            }
        }
    }
    return largest;
}

CellRates Space::cell_rates() const {
    const Fields zeros(cell_count(), field_count / group_size);
    CellRates rates{zeros, zeros, source_slopes()};
    Fields diffusive(cell_count(), field_count);
    Fields stiffness = diffusive;
    Fields corrections = diffusive;
    // Anywhere else, the Peclet number is the ratio of a cell's sums.
    const bool has_face_peclet = !case_.mesh && !equation_.info.is_system;
    const auto add_face = [&](Id number, Id cell, bool from_right) {
        const Face& face = faces_[number];
        for (int group = 0; group < zeros.count; ++group) {
            rates.convective[cell][group] += face.area * convective_rate(face, group * group_size, from_right);
        }
        for (int field = 0; field < field_count; ++field) {
            const double conductance = std::abs(face_diffusivities_[number][field] * face.coupling);
            const double openness = face.right == no_id ? condition_of(face, field).openness() : 1;
            const double correction = scheme_.limits_skew ? gain(number, field, from_right) * openness : 0;
            // A boundary counts at least as the face to a mirrored cell does, unless the node lies on it.
            const double least = face.right != no_id ? 1 : (is_nodal() ? 0 : 0.5);
            diffusive[cell][field] += conductance * least / 2;
            corrections[cell][field] += conductance * correction / 2;
            stiffness[cell][field] +=
                conductance *
                (std::max(least, face.right == no_id ? condition_of(face, field).felt_share() : 1) + correction);
            if (const double speed = has_face_peclet ? law_->largest_speed(q_[cell] + field, face.normal) : 0;
                speed > 0) {
                rates.cell_peclet = std::max(rates.cell_peclet, speed * face.area / (least * conductance));
            }
        }
    };
    for (Id number = 0; number < faces_.count(); ++number) {
        if (const Face& face = faces_[number]; face.area > 0) {
            add_face(number, face.left, false);
            if (face.right != no_id) {
                add_face(number, face.right, true);
            }
        }
    }
    for (Id cell = 0; cell < cell_count(); ++cell) {
        for (int group = 0; group < zeros.count; ++group) {
            const auto stiffest = [&](const Fields& sums) {
                const double* const first = sums[cell] + Index{group} * group_size;
                return *std::max_element(first, first + group_size) / volumes_[cell];
            };
            double& convective = rates.convective[cell][group];
            double& slope = rates.stiffness[cell][group];
            if (holds(cell, group)) {
                convective = slope = 0;
                continue;
            }
            convective /= volumes_[cell];
            rates.diffusive[cell][group] = stiffest(diffusive) + stiffest(corrections);
            slope = (std::isfinite(slope) ? std::abs(slope) : 0) + stiffest(stiffness);
            if (!has_face_peclet && convective > 0) {
                rates.cell_peclet = std::max(rates.cell_peclet, convective / stiffest(diffusive));
            }
        }
    }
    return rates;
}

void Space::note_boundary_supply(double dt, Values& supplies) const {
    for (const BoundaryFace& boundary : boundaries_) {
        const Face& face = faces_[boundary.face];
        for (int field = 0; field < field_count; ++field) {
            const Condition& condition = condition_of(face, field);
            double size = std::abs(condition.value);
            if (condition.kind == BoundaryKind::flux) {
                size *= dt * face.area / (volumes_[face.left] * density_[face.left]);
            } else if (condition.kind == BoundaryKind::neumann) {
                size *= condition.distance;
            }
            supplies[field / group_size] = std::max(supplies[field / group_size], size);
        }
    }
}

}  // namespace fluxmarch::reference
