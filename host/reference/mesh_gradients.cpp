// The gradients of an unstructured mesh.
#include "host/reference/mesh_space.hpp"
#include "kernels/numerics/maths/pseudo_inverse.hpp"

namespace fluxmarch::reference {

void MeshSpace::list_neighbours() {
    std::map<Id, List<Neighbour>> around_vertices;
    for (Id cell = 0; cell < cell_count(); ++cell) {
        measure_ += volumes()[cell];
        for (const Id corner : mesh_.cells[cell]) {
            around_vertices[mesh_.vertex_classes[corner]].push_back(
                {cell, mesh_.centres[cell] - mesh_.vertices[corner]});
        }
    }
    neighbours_.resize(mesh_.centres.size());
    slopes_.resize(q_.values.size());
    for (const auto& [vertex, cells] : around_vertices) {
        for (const Neighbour& own : cells) {
            for (const Neighbour& other : cells) {
                neighbours_[own.cell].push_back({other.cell, other.offset - own.offset});
            }
        }
    }
}

MeshSpace::Slope MeshSpace::fit_slope(Id cell, int field) const {
    const double own = q_[cell][field];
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
        add(neighbour.offset, q_[neighbour.cell][field]);
    }
    bool is_blind = false;
    for (const HalfFace& half : faces_of_cells_[cell]) {
        // The boundaries of a system give no value to any one field.
        if (faces_[half.face].right != no_id || equation_.info.is_system) {
            continue;
        }
        const ScalarRules rules = rules_of(half.face, field);
        const FaceView& seen = view(half.face);
        const bool is_given = condition_of(faces_[half.face], field).kind == BoundaryKind::dirichlet;
        if (!rules.ignores_value()) {
            add(is_given ? seen.span : seen.span + seen.skew, rules.mirror());
        }
        is_blind = is_blind || rules.is_blind_inlet();
    }
    slope.gradient = times(pseudo_inverse(matrix), moment);
    double largest = 0;
    for (const auto& [face, from_right] : faces_of_cells_[cell]) {
        largest = std::max(largest, std::abs(dot(slope.gradient, view(face, from_right).arm)));
    }
    const double smooth = initial_ranges_[field] * smooth_share(volumes()[cell] / measure_, mesh_.dimension);
    slope.scale = is_blind ? 0
                           : gradient_scale(scheme_.gradient_limiter.value_or(GradientLimiter::none), largest,
                                            std::min(slope.highest - own, own - slope.lowest), smooth);
    return slope;
}

void MeshSpace::refresh_gradients() {
    for (int field = 0; field < field_count; ++field) {
        if (field == initial_ranges_.count()) {
            const auto [lowest, highest] = q_.range(field);
            initial_ranges_.push_back(highest - lowest);
        }
        const bool has_skews = diffuses(field) && !scheme_.limits_skew;
        for (Id cell = 0; cell < cell_count() && (uses_slopes(scheme_) || has_skews || is_nodal()); ++cell) {
            if (begins_step(cell)) {
                slopes_[Index{cell} * field_count + field] = fit_slope(cell, field);
            }
        }
        for (Id face = 0; face < faces_.count() && has_skews; ++face) {
            const auto seen_from = [&](bool from_right) {
                return dot(slope_of(cell_of(face, from_right), field).gradient, view(face, from_right).skew);
            };
            const double share = faces_[face].share;
            skews_[face][field] = faces_[face].right == no_id
                                      ? seen_from(false)
                                      : (1 - share) * seen_from(false) - share * seen_from(true);
        }
        if (scheme_.limits_skew) {
            limit_skews(field);
        }
    }
}

}  // namespace fluxmarch::reference
