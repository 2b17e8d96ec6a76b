// The gradients of an unstructured mesh.
#include <map>

#include "host/reference/mesh_space.hpp"
#include "kernels/numerics/equations/advection.hpp"
#include "kernels/numerics/equations/burgers.hpp"
#include "kernels/numerics/maths/pseudo_inverse.hpp"

namespace fluxmarch::reference {

void MeshSpace::list_neighbours() {
    std::map<Id, List<Neighbour>> around_vertices;
    for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
        for (const Id corner : mesh_.cells[cell]) {
            around_vertices[mesh_.vertex_classes[corner]].push_back(
                {cell, mesh_.centres[cell] - mesh_.vertices[corner]});
        }
    }
    neighbours_.resize(mesh_.centres.size());
    slopes_.resize(mesh_.centres.size() * case_.fields.size());
    for (const auto& [vertex, cells] : around_vertices) {
        for (const Neighbour& own : cells) {
            for (const Neighbour& other : cells) {
                neighbours_[own.cell].push_back({other.cell, other.offset - own.offset});
            }
        }
    }
}

template <class Law>
void MeshSpace::fit_slope(Id cell, int field) {
    const double own = q_of(cell, field);
    // The walls of a system give no value to any one field.
    const auto is_own_wall = [&](Id face) { return mesh_.faces[face].right == no_id && !equation_.is_system(); };
    Slope slope{{}, own, own};
    Matrix<double> matrix{};
    Point moment{};
    const auto add = [&](const Point& offset, double value) {
        add_square(matrix, 1.0, offset);
        moment = moment + (value - own) * offset;
        slope.lowest = std::min(slope.lowest, value);
        slope.highest = std::max(slope.highest, value);
    };
    for (const Neighbour& neighbour : neighbours_[cell]) {
        add(neighbour.offset, q_of(neighbour.cell, field));
    }
    for (const auto& entry : faces_of_cells_[cell]) {
        const FaceView& view = faces_[entry.first].views[0];
        if (is_own_wall(entry.first) && !wall_of<Law>(entry.first).ignores_value()) {
            add(faces_[entry.first].side.kind == BoundaryKind::dirichlet ? view.span : view.span + view.skew,
                wall_of<Law>(entry.first).mirror(scheme_));
        }
    }
    slope.gradient = times(pseudo_inverse(matrix), moment);
    double largest = 0;
    for (const auto& [face, from_right] : faces_of_cells_[cell]) {
        largest = std::max(largest, std::abs(dot(slope.gradient, faces_[face].views[from_right ? 1 : 0].arm)));
    }
    slope.scale =
        gradient_scale(scheme_.gradient_limiter.value_or(GradientLimiter::none), largest,
                       std::min(slope.highest - own, own - slope.lowest),
                       initial_ranges_.data()[field] * smooth_share(mesh_.volumes[cell] / measure_, mesh_.dimension));
    for (const auto& entry : faces_of_cells_[cell]) {
        if (is_own_wall(entry.first) && wall_of<Law>(entry.first).is_blind_inlet()) {
            slope.scale = 0;
        }
    }
    slopes_[field * mesh_.cells.count() + cell] = slope;
}

void MeshSpace::refresh_slopes() {
    const bool has_slopes = scheme_.convection == ConvectionKind::muscl || scheme_.convection == ConvectionKind::sensor;
    const bool has_skews = equation_.diffuses() && !scheme_.limits_skew;
    for (Id cell = 0; cell < mesh_.cells.count() && (has_slopes || has_skews || mesh_.is_dual); ++cell) {
        for (int field = 0; field < static_cast<int>(case_.fields.size()); ++field) {
            equation_.kind == EquationKind::burgers ? fit_slope<Burgers<double>>(cell, field)
                                                    : fit_slope<Advection<double>>(cell, field);
        }
    }
}

double MeshSpace::face_value(Id face, bool from_right, int field) const {
    const Id cell = from_right ? mesh_.faces[face].right : mesh_.faces[face].left;
    const Slope& slope = slope_of(cell, field);
    return q_of(cell, field) + slope.scale * dot(slope.gradient, faces_[face].views[from_right ? 1 : 0].arm);
}

}  // namespace fluxmarch::reference
