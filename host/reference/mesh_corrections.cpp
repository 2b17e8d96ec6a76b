// The non-orthogonal corrections of bounded diffusion.
#include "host/reference/mesh_space.hpp"
#include "kernels/model/correction_gain.hpp"
#include "kernels/numerics/maths/pseudo_inverse.hpp"

namespace fluxmarch::reference {

void MeshSpace::find_gains(int field) {
    for (Id cell = 0; cell < cell_count(); ++cell) {
        List<Point> points;
        for (const Neighbour& neighbour : neighbours_[cell]) {
            points.push_back(neighbour.offset);
            for (const HalfFace& half : faces_of_cells_[neighbour.cell]) {
                if (const Face& face = faces_[half.face]; face.right == no_id) {
                    points.push_back(neighbour.offset +
                                     stencil_offset_of_boundary_value(view(half.face), condition_of(face, field).kind));
                }
            }
        }
        List<FaceView> views;
        for (const auto& [face, from_right] : faces_of_cells_[cell]) {
            views.push_back(view(face, from_right));
        }
        for (const auto& [face, from_right] : faces_of_cells_[cell]) {
            gains_[from_right ? 1 : 0][face][field] = correction_gain(view(face, from_right).skew, views, points);
        }
    }
}

double MeshSpace::boundary_value(Id face, int field) const {
    if (const Condition& condition = condition_of(faces_[face], field); condition.kind == BoundaryKind::dirichlet) {
        return condition.value;
    }
    const double value = rules_of(face, field).mirror();
    return std::isfinite(value) ? value : q_[faces_[face].left][field];
}

// Under the arithmetic mean the diffusivity is taken to be smooth, and so the same on both sides of a face.
double MeshSpace::layer_of(Id cell, int field) const {
    return scheme_.takes_arithmetic_mean ? 1 : cell_diffusivities_[cell][field];
}

LayeredFace MeshSpace::layered_face(Id face, int field, bool from_right) const {
    const FaceView& seen = view(face, from_right);
    return {seen.span, seen.skew, seen.share, layer_of(cell_of(face, from_right), field),
            layer_of(cell_of(face, !from_right), field)};
}

TensorFace MeshSpace::tensor_face(Id face, bool from_right) const {
    const FaceView& seen = view(face, from_right);
    const auto [left, right] = conormals_[face];
    return from_right ? TensorFace{seen.span,
                                   seen.skew,
                                   seen.share,
                                   {right.across, -1.0 * right.lean},
                                   {left.across, -1.0 * left.lean}}
                      : TensorFace{seen.span, seen.skew, seen.share, left, right};
}

Point MeshSpace::skew_of(Id face, bool from_right) const {
    return conormals_.empty() ? view(face, from_right).skew : tensor_face(face, from_right).skew();
}

GradientEquation MeshSpace::equation_of(Id face, int field, bool from_right) const {
    if (faces_[face].right != no_id) {
        return conormals_.empty() ? layered_face(face, field, from_right).equation()
                                  : tensor_face(face, from_right).equation();
    }
    FaceView seen = view(face);
    seen.skew = skew_of(face, false);
    return GradientEquation::towards(offset_of_boundary_value(seen, condition_of(faces_[face], field).kind));
}

void MeshSpace::find_tensor_gains(int field) {
    for (const List<HalfFace>& halves : faces_of_cells_) {
        const bool is_at_boundary = std::any_of(halves.begin(), halves.end(),
                                                [&](const HalfFace& half) { return faces_[half.face].right == no_id; });
        for (const auto& [face, from_right] : halves) {
            double gain = 0;
            for (const HalfFace& side : halves) {
                gain = std::max(gain, tensor_face(side.face, side.from_right).gain_for(skew_of(face, from_right)));
            }
            gains_[from_right ? 1 : 0][face][field] = (is_at_boundary ? TensorFace::gain_at_boundary : 1) * gain;
        }
    }
}

Point MeshSpace::layered_gradient(Id cell, int field) const {
    Matrix<double> matrix{};
    Point moment{};
    for (const auto& [face, from_right] : faces_of_cells_[cell]) {
        const Id other = cell_of(face, !from_right);
        const GradientEquation equation = equation_of(face, field, from_right);
        add_square(matrix, 1.0, equation.direction);
        const double rise = (other != no_id ? q_[other][field] : boundary_value(face, field)) - q_[cell][field];
        moment = moment + (equation.scale * rise) * equation.direction;
    }
    return times(pseudo_inverse(matrix), moment);
}

void MeshSpace::estimate_skews(int field) {
    // For each cell, the range of its own value and those of its boundary faces, as far as they conduct.
    List<std::pair<double, double>> ranges;
    const bool may_conduct = diffusivity_formula(field).expression.variables().has(Op::q);
    for (Id cell = 0; cell < cell_count(); ++cell) {
        const double q = q_[cell][field];
        ranges.push_back(may_conduct || layer_of(cell, field) > 0 ? std::pair(q, q) : std::pair(HUGE_VAL, -HUGE_VAL));
    }
    for (const Id face : mesh_.boundary_faces) {
        if (auto& [lowest, highest] = ranges[faces_[face].left]; face_diffusivities_[face][field] > 0) {
            lowest = std::min(lowest, boundary_value(face, field));
            highest = std::max(highest, boundary_value(face, field));
        }
    }
    for (Id cell = 0; cell < cell_count(); ++cell) {
        if (!begins_step(cell)) {
            continue;
        }
        Headroom<double>& room = rooms_[Index{cell} * field_count + field] = {0, 0};
        for (const Neighbour& neighbour : neighbours_[cell]) {
            room.up = std::max(room.up, ranges[neighbour.cell].second - q_[cell][field]);
            room.down = std::max(room.down, q_[cell][field] - ranges[neighbour.cell].first);
        }
        const Point gradient = layered_gradient(cell, field);
        for (const auto& [face, from_right] : faces_of_cells_[cell]) {
            double estimate = dot(gradient, skew_of(face, from_right));
            if (faces_[face].right != no_id) {
                estimate *= conormals_.empty() ? layered_face(face, field, from_right).own_weight()
                                               : tensor_face(face, from_right).own_weight();
            }
            estimates_[from_right ? 1 : 0][face][field] = estimate;
        }
    }
}

void MeshSpace::limit_skews(int field) {
    if (!conormals_.empty()) {
        find_tensor_gains(field);
    }
    estimate_skews(field);
    const auto room_of = [&](Id cell) { return rooms_[Index{cell} * field_count + field]; };
    for (Id face = 0; face < faces_.count(); ++face) {
        double skew = estimates_[0][face][field];
        if (const Id right = faces_[face].right; right != no_id) {
            skew = -limited_correction(estimates_[1][face][field] - skew, gain(face, field, true), room_of(right));
        }
        skews_[face][field] = limited_correction(skew, gain(face, field, false), room_of(faces_[face].left));
    }
}

}  // namespace fluxmarch::reference
