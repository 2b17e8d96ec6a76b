// The convection of a one-step scheme.
#include "host/reference/space.hpp"

namespace fluxmarch::reference {

void Space::begin_convection(Fields& conserved, double time, double dt) {
    const Values ones(volumes_.size(), 1);
    sweep_ = {dt, 0, ones, ones, ones};
    if (case_.mesh) {
        time_ = time;
        refresh_given();
        predict_cells(conserved);
        return;
    }
    Values no_inflows;
    move_to(conserved, time, no_inflows);
    for (int axis = 0; axis < case_.box.dimension; ++axis) {
        drain(axis, dt / 2, sweep_.dilution);
    }
}

void Space::drain(int axis, double duration, Values& densities) const {
    for (Id number = 0; number < faces_.count() && equation_.info.is_linear && !case_.mesh; ++number) {
        if (const Face& face = faces_[number]; axis_of(number) == axis) {
            const double mass = duration * face.area * face.normal.flow;
            densities[face.left] -= mass / (density_[face.left] * volumes_[face.left]);
            if (face.right != no_id) {
                densities[face.right] += mass / (density_[face.right] * volumes_[face.right]);
            }
        }
    }
}

void Space::sweep(int axis, bool is_last, Fields& conserved, Values& inflows) {
    sweep_.axis = axis;
    sweep_.normal = {identity<double>()[axis]};
    sweep_.before = sweep_.after;
    drain(axis, sweep_.dt, sweep_.after);
    Values rates;
    const Fields change = tendency(rates, Terms::convection);
    for (Id entry = 0; entry < rates.count(); ++entry) {
        inflows[entry] += sweep_.dt * rates[entry];
    }
    for (int field = 0; field < field_count; ++field) {
        for (Id cell = 0; cell < cell_count(); ++cell) {
            const double mass = swept(cell, 1).before * conserved[cell][field] + sweep_.dt * change[cell][field];
            conserved[cell][field] = is_last ? mass : mass / swept(cell, 1).after;
        }
    }
}

SweptCell<double> Space::swept(Id cell, double area) const {
    constexpr double least_density = 1e-4;
    return {sweep_.dt * area / (density_[cell] * volumes_[cell]), std::max(sweep_.before[cell], least_density),
            std::max(sweep_.after[cell], least_density), sweep_.dilution[cell]};
}

void Space::drift_of(const double* cell, const double* loss, double factor, double* drift) const {
    if (law_->has_primitive_predictor()) {
        std::transform(loss, loss + group_size, drift, [=](double value) { return factor * value; });
        law_->after_half_step(cell, drift, sweep_.dt / 2, sweep_normal());
        return;
    }
    std::copy_n(cell, group_size, drift);
    law_->to_conserved(drift);
    for (int field = 0; field < group_size; ++field) {
        drift[field] += factor * loss[field];
    }
    law_->to_primitive(drift);
    for (int field = 0; field < group_size; ++field) {
        drift[field] = equation_.info.has_primitive_form ? drift[field] - cell[field] : factor * loss[field];
    }
}

void Space::predict_along_axis(const Face& face, bool from_right, int first, const double* changes,
                               FaceStates<double> differences, double* state) const {
    const Id cell = from_right ? face.right : face.left;
    const Normal outward = from_right ? face.normal.reversed() : face.normal;
    const double* const own = q_[cell] + first;
    StateBuffer loss{};
    for (const double side : {1, -1}) {
        StateBuffer through;
        for (int field = 0; field < group_size; ++field) {
            state[field] = own[field] + side * changes[field];
        }
        law_->loss_through(own, state, side > 0 ? outward : outward.reversed(),
                           side * (from_right ? face.falls.right : face.falls.left), through);
        std::transform(loss, loss + group_size, through, loss, std::plus<>());
    }
    const SweptCell<double> place = swept(cell, face.area);
    StateBuffer drift;
    drift_of(own, loss, -place.ratio() / 2, drift);
    for (int field = 0; field < group_size; ++field) {
        state[field] = (own[field] + changes[field] + drift[field]) * place.dilution;
    }
    if (group_size == 1 && !equation_.info.is_linear && one_step_.is_bounded) {
        const auto [behind, ahead] = differences;
        const double speed = std::max(law_->wave_speed(*own, outward), law_->wave_speed(*own - behind, outward));
        *state = *own + (law_->is_convex() ? bounded_prediction(*changes + *drift, behind, ahead, place.ratio() * speed)
                                           : within_both(*changes + *drift, behind, ahead));
    }
}

void Space::one_step_flux(Id number, int first, double* fluxes) const {
    const Face& face = faces_[number];
    const States cells{q_[face.left] + first, q_[face.right] + first};
    StateBuffer left;
    StateBuffer right;
    if (!one_step_.is_centred) {
        predict(number, false, first, left);
        predict(number, true, first, right);
        law_->numerical_flux({left, right}, cells, face.normal, fluxes);
        return;
    }
    StateBuffer left_flux;
    StateBuffer right_flux;
    const auto look_at = [&](const double* cell, double* conserved, double* flux) {
        std::copy_n(cell, group_size, conserved);
        law_->to_conserved(conserved);
        law_->physical_flux(cell, face.normal, flux);
    };
    look_at(cells.left, left, left_flux);
    look_at(cells.right, right, right_flux);
    const SweptCell<double> place = swept(face.left, face.area);
    const double damping = std::min(place.emptying_flow(), swept(face.right, face.area).emptying_flow());
    for (int field = 0; field < group_size; ++field) {
        fluxes[field] = (left_flux[field] + right_flux[field] - damping * (right[field] - left[field])) / 2;
        left[field] = (left[field] + right[field] - place.step_over_mass * (right_flux[field] - left_flux[field])) / 2;
    }
    if (!one_step_.is_lax_friedrichs) {
        law_->to_primitive(left);
        law_->physical_flux(left, face.normal, fluxes);
    }
}

}  // namespace fluxmarch::reference
