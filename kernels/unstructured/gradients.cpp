#include <numeric>

#include "kernels/unstructured/gradient_kernels.hpp"
#include "kernels/unstructured/vertex_lists.hpp"

namespace fluxmarch {
namespace {

template <int Dimension>
void launch_in(const Executor& executor, const GradientPass& pass, Index vertices) {
    for_each_index(executor, "vertex sums", {vertices, 8}, VertexKernel<Dimension>{pass.corners, pass.medium.q});
    for_each_index(executor, "gradients", {pass.medium.cells, 16}, GradientKernel<Dimension>{pass});
}

}  // namespace

Gradients::Needs Gradients::needs_of(const Problem& problem) {
    const ConvectionKind convection = problem.scheme.convection;
    return {convection == ConvectionKind::muscl || convection == ConvectionKind::sensor,
            problem.diffuses() && !problem.scheme.limits_skew && !is_orthogonal(problem.whole_mesh()),
            problem.holds_nodes() && variables_of(problem.sources).has(Op::q)};
}

void Gradients::set_up_fit(const Layout& layout, const Part* part) {
    const FaceMesh& mesh = layout.mesh;
    const int dimension = mesh.dimension;
    const VertexLists lists(executor_, mesh, part);
    first_of_cell_ = {executor_, "first corner", mesh.cells.first};
    vertex_ = tabulate<Id>(executor_, "vertices", mesh.cells.corners.count(),
                           [&](Id corner) { return lists.number_of(corner); });
    first_of_vertex_ = {executor_, "first corner", lists.first};
    corner_ = {executor_, "corners", lists.corners};
    cell_ = {executor_, "corner cells", lists.cells};
    // Each cell writes its own vectors, through put(position, vector).
    const auto by_cells = [&](const char* label, Index count, const auto& fill_cell) {
        return DeviceArray<Real>::filled_on_host(executor_, label, count * dimension, [&](Real* values) {
            for_each_on_host(executor_, mesh.cells.count(), [&](Index cell) {
                fill_cell(static_cast<Id>(cell), [&](Index position, const Point& vector) {
                    store(vector, dimension, values + position * dimension);
                });
            });
        });
    };
    arms_ = by_cells("corner arms", mesh.cells.corners.count(), [&](Id cell, const auto& put) {
        for (Id corner = mesh.cells.first[cell]; corner < mesh.cells.first[cell + 1]; ++corner) {
            put(corner, lists.arm(cell, corner));
        }
    });
    matrices_ = by_cells("fit matrices", Index{mesh.cells.count()} * dimension, [&](Id cell, const auto& put) {
        const bool is_at_boundary = layout.neighbours[layout.first_half_face[cell + 1] - 1] < 0;
        const Matrix<double> matrix = is_at_boundary ? lists.fit_matrix(cell) : pseudo_inverse(lists.fit_matrix(cell));
        for (int row = 0; row < dimension; ++row) {
            put(Index{cell} * dimension + row, matrix[row]);
        }
    });
}

Gradients::Gradients(const Executor& executor, const Problem& problem, const Layout& layout, const Needs& needs,
                     const std::vector<double>& ranges)
    : executor_(executor) {
    const FaceMesh& mesh = layout.mesh;
    const Id cells = layout.mesh.cells.count();
    const Id half_faces = layout.neighbours.count();
    const auto vectors = [&](Id count, const auto& vector_of) {
        return VectorArray(executor, "offsets", count, mesh.dimension, vector_of);
    };
    set_up_fit(layout, problem.part.get());
    sums_ = DeviceArray<VertexSums>(executor, "vertex sums", first_of_vertex_.size() - 1);
    boundary_arms_ = vectors(mesh.boundary_faces.count(),
                             [&](Id boundary) { return mesh.view(mesh.boundary_faces[boundary]).span; });
    boundary_feet_ = vectors(mesh.boundary_faces.count(), [&](Id boundary) {
        const FaceView view = mesh.view(mesh.boundary_faces[boundary]);
        return view.span + view.skew;
    });

    const bool is_sensor = problem.scheme.convection == ConvectionKind::sensor;
    const GradientLimiter limiter = problem.scheme.gradient_limiter.value_or(GradientLimiter::none);
    offsets_ = vectors(needs.states ? half_faces : 0,
                       [&](Id half_face) { return is_sensor ? layout.view(half_face).span : layout.arm(half_face); });
    state_ = DeviceArray<Real>(executor, "face states", needs.states ? Index{half_faces} * problem.field_count() : 0);
    const List<double>& volumes = problem.whole_mesh().volumes;
    const double measure = std::accumulate(volumes.begin(), volumes.end(), 0.0);
    smooth_ = tabulate(executor, "smoothness",
                       limiter == GradientLimiter::venkatakrishnan ? cells * problem.field_count() : 0, [&](Id entry) {
                           return ranges.data()[entry / cells] *
                                  smooth_share(mesh.volumes[entry % cells] / measure, mesh.dimension);
                       });
    skews_ = vectors(needs.skews ? half_faces : 0, [&](Id half_face) {
        const FaceView view = layout.view(half_face);
        return (layout.neighbours[half_face] < 0 ? 1 : 1 - view.share) * view.skew;
    });
    skew_ = DeviceArray<Real>(executor, "corrections", needs.skews ? Index{half_faces} * problem.field_count() : 0);
    to_centroids_ =
        vectors(needs.centroids ? cells : 0, [&](Id cell) { return mesh.centroids[cell] - mesh.centres[cell]; });
    centroid_q_ = DeviceArray<Real>(executor, "centroid q",
                                    needs.centroids ? problem.field_count() * Grid::row_of(cells).size : 0);

    const Corners corners{
        first_of_cell_.data(), vertex_.data(), {arms_.data(), mesh.dimension}, first_of_vertex_.data(), cell_.data(),
        corner_.data(),        sums_.data()};
    pass_ = {{},
             corners,
             {matrices_.data(), mesh.dimension},
             boundary_arms_.view(),
             boundary_feet_.view(),
             is_sensor,
             limiter,
             {smooth_.data(), 0},
             offsets_.view(),
             state_.data(),
             skews_.view(),
             skew_.data(),
             to_centroids_.view(),
             centroid_q_.data()};
}

void Gradients::update(const MeshMedium& medium) const {
    GradientPass pass = pass_;
    pass.medium = medium;
    constexpr Triple<void (*)(const Executor&, const GradientPass&, Index)> launches{
        {launch_in<1>, launch_in<2>, launch_in<3>}};
    for (int own = 0; own < medium.fields; ++own) {
        const int field = medium.first_field + own;
        pass.medium.q = medium.q + own * medium.field_stride;
        pass.state = shifted(state_.data(), field * medium.half_faces);
        pass.skew = shifted(skew_.data(), field * medium.half_faces);
        pass.centroid_q = shifted(centroid_q_.data(), field * medium.field_stride);
        pass.smooth.values = shifted(smooth_.data(), field * medium.cells);
        launches[pass.matrices.dimension - 1](executor_, pass, sums_.size());
    }
}

}  // namespace fluxmarch
