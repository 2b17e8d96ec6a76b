#include "kernels/unstructured/bounded_skew.hpp"

#include "kernels/correction_gain.hpp"
#include "kernels/equations/advection.hpp"
#include "kernels/equations/burgers.hpp"
#include "kernels/unstructured/vertex_lists.hpp"

namespace fluxmarch {
namespace {

BoundaryKind kind_of_wall(const Problem& problem, Id wall) {
    return problem.patches[problem.boundaries.patch_of_face.data()[wall]].kind;
}

// From a cell's centre to the value beyond one of its halves.
Point offset_beyond(const Problem& problem, const Layout& layout, Id half) {
    const Id neighbour = layout.neighbours[half];
    const FaceView view = layout.view(half);
    return neighbour >= 0 ? view.span : offset_of_boundary_value(view, kind_of_wall(problem, ~neighbour));
}

// A cell's walls are its last halves.
template <class Visit>
void for_each_wall_half(const Layout& layout, Id cell, const Visit& visit) {
    for (Id half = layout.first_half[cell + 1] - 1; half >= layout.first_half[cell] && layout.neighbours[half] < 0;
         --half) {
        visit(half);
    }
}

void fill_gains(const Layout& layout, const VertexLists& lists, const List<Point>& wall_offsets, Id cell, Real* gains) {
    List<Point> stencil;
    for (Id corner = layout.mesh.cells.first[cell]; corner < layout.mesh.cells.first[cell + 1]; ++corner) {
        const Id vertex = lists.number_of(corner);
        for (Id entry = lists.first[vertex]; entry < lists.first[vertex + 1]; ++entry) {
            const Point offset = lists.offset(lists.cells[entry], lists.corners[entry]) - lists.offset(cell, corner);
            stencil.push_back(offset);
            for_each_wall_half(layout, lists.cells[entry],
                               [&](Id half) { stencil.push_back(offset + wall_offsets[~layout.neighbours[half]]); });
        }
    }
    List<FaceView> faces;
    for (Id half = layout.first_half[cell]; half < layout.first_half[cell + 1]; ++half) {
        faces.push_back(layout.view(half));
    }
    for (Id number = 0; number < faces.count(); ++number) {
        gains[layout.first_half[cell] + number] =
            static_cast<Real>(correction_gain(faces[number].skew, faces, stencil));
    }
}

}  // namespace

void BoundedSkew::set_up_stencils(const Problem& problem, const Layout& layout) {
    const FaceMesh& mesh = layout.mesh;
    const VertexLists lists(executor_, mesh, problem.part.get());
    first_of_cell_ = {executor_, "first corner", mesh.cells.first};
    vertex_ = tabulate<Id>(executor_, "vertices", mesh.cells.corners.count(),
                           [&](Id corner) { return lists.number_of(corner); });
    List<Id> first{0};
    List<Id> neighbours;
    for (Id vertex = 0; vertex + 1 < lists.first.count(); ++vertex) {
        for (Id entry = lists.first[vertex]; entry < lists.first[vertex + 1]; ++entry) {
            neighbours.push_back(lists.cells[entry]);
            for_each_wall_half(layout, lists.cells[entry],
                               [&](Id half) { neighbours.push_back(layout.neighbours[half]); });
        }
        first.push_back(neighbours.count());
    }
    first_of_vertex_ = {executor_, "first neighbour", first};
    neighbour_of_vertex_ = {executor_, "vertex neighbours", neighbours};

    List<Point> wall_offsets;
    for (Id wall = 0; wall < mesh.walls.count(); ++wall) {
        wall_offsets.push_back(reach_of_boundary_value(mesh.view(mesh.walls[wall]), kind_of_wall(problem, wall)));
    }
    gain_ =
        DeviceArray<Real>::filled_on_host(executor_, "correction gains", layout.neighbours.count(), [&](Real* gains) {
            for_each_on_host(executor_, mesh.cells.count(), [&](Index cell) {
                fill_gains(layout, lists, wall_offsets, static_cast<Id>(cell), gains);
            });
        });
}

BoundedSkew::BoundedSkew(const Executor& executor, const Problem& problem, const Layout& layout,
                         const MeshMedium& medium, const Real* layers)
    : executor_(executor), is_nonlinear_(problem.equation == EquationKind::burgers) {
    const int dimension = layout.mesh.dimension;
    set_up_stencils(problem, layout);
    spans_ = {executor, "spans", medium.halves, dimension,
              [&](Id half) { return offset_beyond(problem, layout, half); }};
    tangents_ = {executor, "tangents", medium.halves, dimension, [&](Id half) { return layout.view(half).skew; }};
    weights_ = DeviceArray<Real>(executor, "gradient weights", medium.halves * dimension);
    weighted_tangents_ = DeviceArray<Real>(executor, "weighted tangents", medium.halves * dimension);
    const FitGradientWeights fit{medium,           layers,          spans_.view(),
                                 tangents_.view(), weights_.data(), weighted_tangents_.data()};
    if (layers != nullptr && problem.diffusivity.variables.change_in_time()) {
        refit_ = fit;
    } else {
        for_each_index(executor, "gradient weights", {medium.cells, 64}, fit);
        wait_for_device();
        spans_ = tangents_ = {};
    }

    wall_q_ = DeviceArray<Real>(executor, "wall q", medium.wall_count);
    ranges_ = DeviceArray<ValueRange>(executor, "vertex ranges", first_of_vertex_.size() - 1);
    rooms_ = DeviceArray<Headroom<Real>>(executor, "headroom", medium.cells);
    estimate_ = DeviceArray<Real>(executor, "unlimited corrections", medium.halves);
    skew_ = DeviceArray<Real>(executor, "corrections", medium.halves);
    pass_ = {{},
             problem.diffusivity.variables.has(Op::q) ? nullptr : layers,
             first_of_cell_.data(),
             vertex_.data(),
             first_of_vertex_.data(),
             neighbour_of_vertex_.data(),
             {weights_.data(), dimension},
             {weighted_tangents_.data(), dimension},
             wall_q_.data(),
             ranges_.data(),
             rooms_.data(),
             estimate_.data(),
             skew_.data()};
}

void BoundedSkew::update(const MeshMedium& medium) const {
    SkewPass pass = pass_;
    pass.medium = medium;
    if (refit_) {
        for_each_index(executor_, "gradient weights", {medium.cells, 64}, *refit_);
    }
    if (medium.wall_count > 0 && is_nonlinear_) {
        for_each_index(executor_, "wall q", {medium.wall_count, 8}, FindWallValues<Burgers<Real>>{pass});
    } else if (medium.wall_count > 0) {
        for_each_index(executor_, "wall q", {medium.wall_count, 8}, FindWallValues<Advection<Real>>{pass});
    }
    for_each_index(executor_, "vertex ranges", {ranges_.size(), 8}, FindVertexRanges{pass});
    // A 1-D mesh is orthogonal.
    if (pass.weights.dimension == 2) {
        for_each_index(executor_, "corrections", {medium.cells, 8}, EstimateCorrections<2>{pass});
    } else {
        for_each_index(executor_, "corrections", {medium.cells, 8}, EstimateCorrections<3>{pass});
    }
    for_each_index(executor_, "limit corrections", {medium.cells, 4}, LimitCorrections{pass});
}

}  // namespace fluxmarch
