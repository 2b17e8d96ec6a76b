// The non-orthogonal corrections of bounded diffusion.
#include "host/reference/mesh_space.hpp"
#include "kernels/model/correction_gain.hpp"
#include "kernels/numerics/equations/advection.hpp"
#include "kernels/numerics/equations/burgers.hpp"
#include "kernels/numerics/fluxes/bounded_diffusion.hpp"
#include "kernels/numerics/maths/pseudo_inverse.hpp"

namespace fluxmarch::reference {

void MeshSpace::find_correction_gains() {
    for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
        List<Point> stencil;
        for (const Neighbour& neighbour : neighbours_[cell]) {
            stencil.push_back(neighbour.offset);
            for (const auto& entry : faces_of_cells_[neighbour.cell]) {
                if (const FaceState& state = faces_[entry.first]; mesh_.faces[entry.first].right == no_id) {
                    stencil.push_back(neighbour.offset +
                                      stencil_offset_of_boundary_value(state.views[0], state.side.kind));
                }
            }
        }
        List<FaceView> views;
        for (const auto& [face, from_right] : faces_of_cells_[cell]) {
            views.push_back(faces_[face].views[from_right ? 1 : 0]);
        }
        for (const auto& [face, from_right] : faces_of_cells_[cell]) {
            const std::size_t side = from_right ? 1 : 0;
            faces_[face].gains[side] = correction_gain(faces_[face].views[side].skew, views, stencil);
        }
    }
}

double MeshSpace::boundary_value(Id face) const {
    if (faces_[face].side.kind == BoundaryKind::dirichlet) {
        return faces_[face].side.value;
    }
    const double value = equation_.kind == EquationKind::burgers ? wall_of<Burgers<double>>(face).mirror(scheme_)
                                                                 : wall_of<Advection<double>>(face).mirror(scheme_);
    return std::isfinite(value) ? value : q_of(mesh_.faces[face].left);
}

// Under the arithmetic mean the diffusivity is taken to be smooth, and so the same on both sides of a face.
double MeshSpace::layer_of(Id cell) const { return scheme_.takes_arithmetic_mean ? 1 : diffusivity_.data()[cell]; }

LayeredFace MeshSpace::layered_face(Id face, bool from_right) const {
    const FaceView& view = faces_[face].views[from_right ? 1 : 0];
    const double left = layer_of(mesh_.faces[face].left);
    const double right = layer_of(mesh_.faces[face].right);
    return {view.span, view.skew, view.share, from_right ? right : left, from_right ? left : right};
}

Point MeshSpace::layered_gradient(Id cell) const {
    Matrix<double> matrix{};
    Point moment{};
    for (const auto& [face, from_right] : faces_of_cells_[cell]) {
        const Id other = from_right ? mesh_.faces[face].left : mesh_.faces[face].right;
        const FaceState& state = faces_[face];
        const GradientEquation equation =
            other != no_id ? layered_face(face, from_right).equation()
                           : GradientEquation::towards(offset_of_boundary_value(state.views[0], state.side.kind));
        add_square(matrix, 1.0, equation.direction);
        const double rise = (other != no_id ? q_of(other) : boundary_value(face)) - q_of(cell);
        moment = moment + (equation.scale * rise) * equation.direction;
    }
    return times(pseudo_inverse(matrix), moment);
}

void MeshSpace::refresh_corrections() {
    // For each cell, the range of its own value and those of its boundary faces, as far as they conduct.
    List<std::pair<double, double>> ranges;
    for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
        const bool conducts = layer_of(cell) > 0 || equation_.diffusivity.expression.variables().has(Op::q);
        ranges.push_back(conducts ? std::pair(q_of(cell), q_of(cell)) : std::pair(HUGE_VAL, -HUGE_VAL));
    }
    for (const Id face : mesh_.boundary_faces) {
        if (auto& [lowest, highest] = ranges[mesh_.faces[face].left]; faces_[face].diffusivity > 0) {
            lowest = std::min(lowest, boundary_value(face));
            highest = std::max(highest, boundary_value(face));
        }
    }
    List<Point> gradients;
    List<Headroom<double>> rooms;
    for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
        gradients.push_back(layered_gradient(cell));
        Headroom<double> room{0, 0};
        for (const Neighbour& neighbour : neighbours_[cell]) {
            room.up = std::max(room.up, ranges[neighbour.cell].second - q_of(cell));
            room.down = std::max(room.down, q_of(cell) - ranges[neighbour.cell].first);
        }
        rooms.push_back(room);
    }
    for (Id face = 0; face < faces_.count(); ++face) {
        FaceState& state = faces_[face];
        const Id left = mesh_.faces[face].left;
        const Id right = mesh_.faces[face].right;
        double correction = dot(gradients[left], state.views[0].skew);
        if (right != no_id) {
            correction = layered_face(face, false).own_weight() * correction -
                         layered_face(face, true).own_weight() * dot(gradients[right], state.views[1].skew);
            correction = -limited_correction(-correction, state.gains[1], rooms[right]);
        }
        state.correction = limited_correction(correction, state.gains[0], rooms[left]);
    }
}

}  // namespace fluxmarch::reference
