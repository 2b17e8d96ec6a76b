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

Point MeshSpace::layered_gradient(Id cell, int field) const {
    Matrix<double> matrix{};
    Point moment{};
    for (const auto& [face, from_right] : faces_of_cells_[cell]) {
        const Id other = cell_of(face, !from_right);
        const GradientEquation equation = other != no_id ? layered_face(face, field, from_right).equation()
                                                         : GradientEquation::towards(offset_of_boundary_value(
                                                               view(face), condition_of(faces_[face], field).kind));
        add_square(matrix, 1.0, equation.direction);
        const double rise = (other != no_id ? q_[other][field] : boundary_value(face, field)) - q_[cell][field];
        moment = moment + (equation.scale * rise) * equation.direction;
    }
    return times(pseudo_inverse(matrix), moment);
}

void MeshSpace::limit_skews(int field) {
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
    List<Point> gradients;
    List<Headroom<double>> rooms;
    for (Id cell = 0; cell < cell_count(); ++cell) {
        gradients.push_back(layered_gradient(cell, field));
        Headroom<double> room{0, 0};
        for (const Neighbour& neighbour : neighbours_[cell]) {
            room.up = std::max(room.up, ranges[neighbour.cell].second - q_[cell][field]);
            room.down = std::max(room.down, q_[cell][field] - ranges[neighbour.cell].first);
        }
        rooms.push_back(room);
    }
    for (Id face = 0; face < faces_.count(); ++face) {
        const Id left = faces_[face].left;
        const Id right = faces_[face].right;
        double skew = dot(gradients[left], view(face).skew);
        if (right != no_id) {
            skew = layered_face(face, field, false).own_weight() * skew -
                   layered_face(face, field, true).own_weight() * dot(gradients[right], view(face, true).skew);
            skew = -limited_correction(-skew, gain(face, field, true), rooms[right]);
        }
        skews_[face][field] = limited_correction(skew, gain(face, field, false), rooms[left]);
    }
}

}  // namespace fluxmarch::reference
