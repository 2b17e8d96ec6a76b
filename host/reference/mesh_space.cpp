// The coefficients and boundary data of an unstructured mesh.
#include "host/reference/mesh_space.hpp"

#include <map>

#include "kernels/numerics/boundaries/half_cell.hpp"

namespace fluxmarch::reference {
namespace {

Nodes at(const Point& point) { return {{point, 1}}; }

}  // namespace

Nodes MeshSpace::nodes_of(const Shapes& shapes, Id number) const {
    const Shape shape = shapes.kinds[number];
    if (scheme_.quadrature == Quadrature::midpoint) {
        return at(measure_of(shape, shapes[number], mesh_.vertices, mesh_.dimension).centroid);
    }
    const CornerPlaces corner{mesh_.vertices.data(), shapes[number].first};
    Nodes nodes;
    for (int position = 0; position < node_count(shape, scheme_.quadrature); ++position) {
        const Node<double> node = node_of<double>(shape, mesh_.dimension, position, corner, scheme_.quadrature);
        nodes.emplace_back(corner(0) + node.offset, node.weight);
    }
    return nodes;
}

MeshSpace::MeshSpace(const Case& description)
    : Space(description), mesh_(*description.mesh), faces_of_cells_(mesh_.centres.size()) {
    for (Id face = 0; face < mesh_.faces.count(); ++face) {
        faces_.emplace_back().views = {mesh_.view(face), mesh_.view(face, true)};
        faces_of_cells_[mesh_.faces[face].left].emplace_back(face, false);
        if (mesh_.faces[face].right != no_id) {
            faces_of_cells_[mesh_.faces[face].right].emplace_back(face, true);
        }
    }
    list_neighbours();
    q_ = initial_fields();
    refresh_given();
    if (scheme_.limits_skew) {
        find_correction_gains();
    }
    Values amounts = amounts_of(q_);
    hold_nodes(amounts);
    take_amounts(amounts);
    for (auto field = q_.begin(); field != q_.end(); field += mesh_.cells.count()) {
        const auto [lowest, highest] = std::minmax_element(field, field + mesh_.cells.count());
        initial_ranges_.push_back(*highest - *lowest);
    }
    for (const double volume : mesh_.volumes) {
        measure_ += volume;
    }
    refresh_dependent();
    is_new_ = false;
}

double MeshSpace::move_to(Values& amounts, double time) {
    time_ = time;
    refresh_given();
    const double added = hold_nodes(amounts);
    take_amounts(amounts);
    refresh_dependent();
    return added;
}

Values MeshSpace::cell_means(const CaseFormula& formula, double time) {
    Values values;
    for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
        values.push_back(
            sampler_.mean(formula, mesh_.is_dual ? at(mesh_.centres[cell]) : nodes_of(mesh_.cells, cell), time));
    }
    return values;
}

Nodes MeshSpace::source_nodes(Id cell) const {
    if (const Nodes* const nodes = subdivision_of(static_cast<std::size_t>(cell))) {
        return *nodes;
    }
    return mesh_.is_dual ? at((is_nodal() ? mesh_.centroids : mesh_.centres)[cell]) : nodes_of(mesh_.cells, cell);
}

FieldValues MeshSpace::source_q(Id cell) const {
    if (equation_.is_system()) {
        return fields_of(static_cast<std::size_t>(cell));
    }
    return q_of(cell) + (mesh_.is_dual ? dot(slopes_[cell].gradient, mesh_.centroids[cell] - mesh_.centres[cell]) : 0);
}

Values MeshSpace::source_slopes() const {
    const Expression& slope = equation_.source_slope.expression;
    Values values(cell_count(), slope.value());
    for (Id cell = 0; cell < mesh_.cells.count() && !slope.is_constant(); ++cell) {
        values.data()[cell] = Sampler::unchecked_mean(slope, source_nodes(cell), time_, source_q(cell));
    }
    return values;
}

void MeshSpace::sample_centres(const CaseFormula& formula, Values& values) {
    refresh_cells(formula, values.data(), [&](const CaseFormula& sampled, std::size_t cell) {
        return sampler_.mean(sampled, at(mesh_.centres.data()[cell]), time_, fields_of(cell));
    });
}

double MeshSpace::flow_through(Id face) {
    if (equation_.stream_function) {
        const auto psi = [&](int end) {
            return sampler_.mean(*equation_.stream_function, at(mesh_.vertices[mesh_.face_shapes[face][end]]), time_);
        };
        return psi(1) - psi(0);
    }
    double flow = 0;
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
        flow += sampler_.mean(equation_.velocity[axis], nodes_of(mesh_.face_shapes, face), time_) *
                faces_[face].views[0].area[axis];
    }
    return flow;
}

void MeshSpace::refresh_given() {
    sample_centres(equation_.density, density_);
    for (Id wall = 0; wall < mesh_.boundary_faces.count(); ++wall) {
        const Id face = mesh_.boundary_faces[wall];
        const BoundaryCondition& condition = case_.boundaries[case_.patch_of_boundary_face.data()[wall]];
        FaceState& state = faces_[face];
        refresh_side(condition, state.side, [&](const CaseFormula& formula) {
            return sampler_.mean(
                formula, is_held(state) ? at(mesh_.centres[mesh_.faces[face].left]) : nodes_of(mesh_.face_shapes, face),
                time_);
        });
        state.behind = mesh_.behind_boundary[wall];
    }
    for (Id face = 0;
         face < faces_.count() && is_stale(equation_.flow_variables() | equation_.density.expression.variables());
         ++face) {
        const Face& cells = mesh_.faces[face];
        const double flow = flow_through(face);
        const bool is_wall = cells.right == no_id;
        faces_[face].speed = !equation_.convects()
                                 ? 0
                                 : flow * (is_wall ? sampler_.mean(wall_density(), at(mesh_.centre_of(face)), time_)
                                                   : (density_.data()[cells.left] + density_.data()[cells.right]) / 2);
    }
}

double MeshSpace::hold_nodes(Values& amounts) const {
    std::map<Id, std::pair<double, int>> sums;
    for (const Id face : mesh_.boundary_faces) {
        if (is_held(faces_[face])) {
            sums[mesh_.faces[face].left].first += faces_[face].side.value;
            sums[mesh_.faces[face].left].second += 1;
        }
    }
    double added = 0;
    for (const auto& [node, sum] : sums) {
        const double amount = density_.data()[node] * sum.first / sum.second;
        added += (amount - std::exchange(amounts.data()[node], amount)) * mesh_.volumes[node];
    }
    return added;
}

void MeshSpace::refresh_dependent() {
    const CaseFormula& diffusivity = equation_.diffusivity;
    sample_centres(diffusivity, diffusivity_);
    for (Id face = 0; face < faces_.count() && is_stale(diffusivity.expression.variables()); ++face) {
        const Face& cells = mesh_.faces[face];
        FaceState& state = faces_[face];
        const double own = diffusivity_.data()[cells.left];
        if (diffuses_from_value(state.side.kind)) {
            const Nodes centre = at(mesh_.centres[cells.left]);
            const FieldValues value = state.side.values(equation_.is_system());
            state.diffusivity =
                half_cell_diffusivity(state.side.kind, own,
                                      state.side.kind == BoundaryKind::robin
                                          ? Sampler::unchecked_mean(diffusivity.expression, centre, time_, value)
                                          : sampler_.mean(diffusivity, centre, time_, value));
        } else {
            state.diffusivity = cells.right != no_id
                                    ? mean_diffusivity(own, diffusivity_.data()[cells.right], state.views[0].share)
                                    : own;
        }
    }
    refresh_slopes();
    if (scheme_.limits_skew) {
        refresh_corrections();
    }
    refresh_sources([&](const CaseFormula& formula, std::size_t cell) {
        return sampler_.mean(formula, source_nodes(static_cast<Id>(cell)), time_, source_q(static_cast<Id>(cell)));
    });
}

double MeshSpace::wall_supply(double dt) const {
    double supply = 0;
    for (const Id face : mesh_.boundary_faces) {
        const Id cell = mesh_.faces[face].left;
        const FaceView& view = faces_[face].views[0];
        supply = std::max(supply,
                          faces_[face].side.supply(dt * length(view.area) / mesh_.volumes[cell] / density_.data()[cell],
                                                   length(view.span)));
    }
    return supply;
}

}  // namespace fluxmarch::reference
