#include "host/reference/mesh_space.hpp"

#include "kernels/numerics/reconstruction/cell_frame.hpp"

namespace fluxmarch::reference {

MeshSpace::MeshSpace(const Case& description, const BoundaryMap& map)
    : Space(description, map), mesh_(*description.mesh), faces_of_cells_(mesh_.centres.size()) {
    for (Id face = 0; face < mesh_.faces.count(); ++face) {
        views_.push_back({{mesh_.view(face), mesh_.view(face, true)}});
        const double area = length(view(face).area);
        const Id left = mesh_.faces[face].left;
        const Id right = mesh_.faces[face].right;
        faces_.push_back({left,
                          right,
                          {(area > 0 ? 1 / area : 0) * view(face).area},
                          area,
                          view(face).coupling,
                          view(face).share,
                          {dot(equation_.gravity, view(face).arm), dot(equation_.gravity, view(face, true).arm)}});
        faces_of_cells_[left].push_back({face, false});
        if (right != no_id) {
            faces_of_cells_[right].push_back({face, true});
        }
    }
    for (Id number = 0; number < mesh_.boundary_faces.count(); ++number) {
        add_boundary(mesh_.boundary_faces[number], case_.boundaries[case_.patch_of_boundary_face.data()[number]],
                     mesh_.behind_boundary[number], 1);
    }
    list_neighbours();
    if (scheme_.limits_skew) {
        gains_[0] = gains_[1] = estimates_[0] = estimates_[1] = Fields(faces_.count(), field_count);
        rooms_.resize(q_.values.size());
        for (int field = 0; field < field_count && equation_.diffusivity_tensor.empty(); ++field) {
            find_gains(field);
        }
    }
    start();
}

double MeshSpace::change_to_face(Id face, bool from_right, int field) const {
    const Id cell = cell_of(face, from_right);
    const Slope& slope = slope_of(cell, field);
    const bool has_slope = scheme_.convection == ConvectionKind::muscl;
    const double unlimited = dot(slope.gradient, view(face, from_right).arm);
    if (!has_gravity() || field != equation_.info.pressure) {
        return has_slope ? slope.scale * unlimited : 0;
    }
    RestFit<double> fit;
    for (const HalfFace& half : faces_of_cells_[cell]) {
        fit.add(dot(slope.gradient, view(half.face, half.from_right).arm),
                rest_change(faces_[half.face], half.from_right));
    }
    const double rest = rest_change(faces_[face], from_right);
    return has_slope ? fit.change(unlimited, rest, slope.scale) : rest;
}

void MeshSpace::reconstruct_in_frame(Id face, bool from_right, double* state) const {
    for (int field = 0; field < field_count; ++field) {
        state[field] = q_[cell_of(face, from_right)][field] + change_to_face(face, from_right, field);
    }
}

FaceStates<double> MeshSpace::reconstruct(Id face, int field) const {
    const auto value_from = [&](bool from_right) {
        return q_[cell_of(face, from_right)][field] + change_to_face(face, from_right, field);
    };
    return {value_from(false), value_from(faces_[face].right != no_id)};
}

// A gradient stands in for the cell behind each of the face's two.
Space::FaceStencil MeshSpace::stencil(Id face, int field) const {
    const auto q = [&](bool from_right) { return q_[cell_of(face, from_right)][field]; };
    const auto behind = [&](bool from_right) {
        const Slope& slope = slope_of(cell_of(face, from_right), field);
        return std::clamp(q(!from_right) - 2 * dot(slope.gradient, view(face, from_right).span), slope.lowest,
                          slope.highest);
    };
    const double share = faces_[face].share;
    return {{{{0, behind(false), q(false), q(true), behind(true), 0}}},
            {HUGE_VAL, HUGE_VAL},
            {{1, 2 * share}, {1, 2 - 2 * share}}};
}

bool MeshSpace::is_first_order(Id number, int field) const {
    if (uses_slopes(scheme_)) {
        return false;
    }
    const Face& face = faces_[number];
    if (is_nodal() && !diffuses(field)) {
        // Without diffusion, a held node has no effect upstream.
        const double speed = law_->wave_speed((q_[face.left][field] + q_[face.right][field]) / 2, face.normal);
        if (speed != 0 && holds(speed > 0 ? face.right : face.left, field)) {
            return true;
        }
    }
    const auto is_anchored = [&](Id cell, Id other) {
        return std::any_of(faces_of_cells_[cell].begin(), faces_of_cells_[cell].end(), [&](const HalfFace& half) {
            const Face& side = faces_[half.face];
            const Id behind = side.right == no_id ? boundaries_[side.boundary].behind : no_id;
            return (behind == other || behind == cell) && copies_in(side, field);
        });
    };
    return scheme_.anchors_inlets && (is_anchored(face.left, face.right) || is_anchored(face.right, face.left));
}

double MeshSpace::stream_velocity(Id face) {
    const auto psi = [&](int end) {
        return sample(*equation_.stream_function, mesh_.vertices[mesh_.face_shapes[face][end]], {{}, time_});
    };
    return (psi(1) - psi(0)) / faces_[face].area;
}

double MeshSpace::inner_flow(const BoundaryFace& boundary) const {
    const Face& own = faces_[boundary.face];
    double largest = 0;
    for (const HalfFace& half : faces_of_cells_[own.left]) {
        largest = std::max(largest, std::abs(faces_[half.face].normal.flow) * faces_[half.face].area);
    }
    return own.area > 0 ? 0.01 * largest / own.area : 0;
}

Arguments MeshSpace::source_arguments(Id cell) const {
    Arguments at = arguments(cell);
    for (int field = 0; field < field_count && is_nodal(); ++field) {
        at.q.items[field] += dot(slope_of(cell, field).gradient, mesh_.centroids[cell] - mesh_.centres[cell]);
    }
    return at;
}

}  // namespace fluxmarch::reference
