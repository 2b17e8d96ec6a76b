// Hancock's predictor on an unstructured mesh.
#include "host/reference/mesh_space.hpp"

namespace fluxmarch::reference {

void MeshSpace::predict_cells(const Fields& conserved) {
    drifts_ = shares_ = Fields(cell_count(), field_count);
    for (Id cell = 0; cell < cell_count(); ++cell) {
        const double ratio = swept(cell, 1).ratio();
        for (int first = 0; first < field_count; first += group_size) {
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
            const double share = group_size == 1 && is_bounded(scheme_) ? share_of(cell, first, *drift) : 1;
            std::fill_n(shares_[cell] + first, group_size, share);
            if (group_size == 1) {
                *drift *= share;
            }
            if (equation_.info.is_linear) {
                *drift += conserved[cell][first] / density()[cell] - *own - ratio / 2 * *level_loss;
            }
        }
    }
}

double MeshSpace::share_of(Id cell, int field, double drift) const {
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
    return bounded_share(largest, carried, equation_.info.is_linear ? outflow : std::max(outflow, inflow),
                         std::min(slope.highest - own, own - slope.lowest));
}

void MeshSpace::predict(Id face, bool from_right, int first, double* state) const {
    const Id cell = cell_of(face, from_right);
    for (int field = first; field < first + group_size; ++field) {
        *state++ =
            q_[cell][field] + shares_[cell][field] * change_to_face(face, from_right, field) + drifts_[cell][field];
    }
}

Fields MeshSpace::midway_states() const {
    Fields states = q_;
    std::transform(q_.values.begin(), q_.values.end(), drifts_.values.begin(), states.values.begin(), std::plus<>());
    return states;
}

}  // namespace fluxmarch::reference
