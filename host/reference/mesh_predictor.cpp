// Hancock's predictor on an unstructured mesh.
#include "host/reference/mesh_space.hpp"

namespace fluxmarch::reference {

void MeshSpace::predict_cells(const Fields& conserved) {
    if (drifts_.values.empty()) {
        drifts_ = shares_ = Fields(cell_count(), field_count);
    }
    for (Id cell = 0; cell < cell_count(); ++cell) {
        const double ratio = swept(cell, 1).ratio();
        for (int first = 0; first < field_count && is_predicted(cell); first += group_size) {
            const double* const own = q_[cell] + first;
            // Of the states at the faces, and of a scalar's own value there.
            StateBuffer loss{};
            StateBuffer level_loss{};
            for (const auto& [face, from_right] : faces_of_cells_[cell]) {
                StateBuffer state;
                for (int field = 0; field < group_size; ++field) {
                    state[field] = own[field] + change_to_face(face, from_right, first + field);
                }
                const Normal outward = from_right ? faces_[face].normal.reversed() : faces_[face].normal;
                StateBuffer sloped;
                StateBuffer level{};
                law_->loss_through(own, state, outward, from_right ? faces_[face].falls.right : faces_[face].falls.left,
                                   sloped);
                if (group_size == 1) {
                    law_->physical_flux(own, outward, level);
                }
                for (int field = 0; field < group_size && faces_[face].area > 0; ++field) {
                    loss[field] += faces_[face].area * (sloped[field] - level[field]);
                    level_loss[field] += faces_[face].area * level[field];
                }
            }
            double* const drift = drifts_[cell] + first;
            drift_of(own, loss, -ratio / 2, drift);
            if (is_local()) {
                std::transform(drift, drift + group_size, local_.swings[cell] + first,
                               [](double half) { return half / 2; });
            }
            const double share = group_size == 1 && is_bounded(scheme_) ? share_of(cell, first, *drift) : 1;
            std::fill_n(shares_[cell] + first, group_size, share);
            if (group_size == 1) {
                *drift *= share;
            }
            if (equation_.info.is_linear) {
                const double shift = conserved[cell][first] / density()[cell] - *own - ratio / 2 * *level_loss;
                *drift += shift;
                if (is_local()) {
                    local_.swings[cell][first] += shift / 2;
                }
            }
        }
    }
}

double MeshSpace::share_of(Id cell, int field, double drift) {
    const double own = q_[cell][field];
    double largest = 0;
    double carried = 0;
    double outflow = 0;
    double inflow = 0;
    for (const auto& [number, from_right] : faces_of_cells_[cell]) {
        const Face& face = faces_[number];
        const double other = face.right == no_id ? own : q_[cell_of(number, !from_right)][field];
        const auto [slowest, fastest] =
            law_->speeds_between({&own, &other}, from_right ? face.normal.reversed() : face.normal);
        const double change = change_to_face(number, from_right, field) + drift;
        const double ratio = swept(cell, face.area).ratio();
        largest = std::max(largest, std::abs(change));
        carried += ratio * std::max(fastest, 0.0) * change;
        outflow += ratio * std::max(fastest, 0.0);
        inflow += ratio * std::max(-slowest, 0.0);
    }
    const Slope& slope = slope_of(cell, field);
    const double cfl = equation_.info.is_linear ? outflow : std::max(outflow, inflow);
    double room = std::min(slope.highest - own, own - slope.lowest);
    if (!is_local()) {
        return bounded_share(largest, carried, cfl, room);
    }
    const double dt = local_.substep->dt_of(local_.level);
    room *= std::max(1 - dt / 2 * local_.source_rates[cell][field], 0.0);
    const double share = bounded_share(largest, carried, cfl + dt * local_.other_rates[cell][field], room);
    local_.swings[cell][field] = bounded_swing(share * drift, share * largest, room);
    return share;
}

void MeshSpace::predict(Id face, bool from_right, int first, double* state) const {
    const Id cell = cell_of(face, from_right);
    for (int field = first; field < first + group_size; ++field) {
        *state++ = q_[cell][field] + shares_[cell][field] * change_to_face(face, from_right, field) +
                   drifts_[cell][field] + local_shift(cell, cell_of(face, !from_right), field);
    }
}

Fields MeshSpace::midway_states() const {
    Fields states = q_;
    for (Id cell = 0; cell < cell_count(); ++cell) {
        for (int field = 0; field < field_count; ++field) {
            states[cell][field] += drifts_[cell][field] + local_shift(cell, no_id, field);
        }
    }
    return states;
}

}  // namespace fluxmarch::reference
