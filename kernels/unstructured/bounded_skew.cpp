#include "kernels/unstructured/bounded_skew.hpp"

#include "kernels/model/correction_gain.hpp"
#include "kernels/unstructured/vertex_lists.hpp"

namespace fluxmarch {
namespace {

BoundaryKind kind_of_boundary(const Problem& problem, int field, Id boundary) {
    return problem.patches[problem.boundaries.patch_of_face.data()[boundary]].data()[field].kind;
}

// From a cell's centre to the value beyond one of its half-faces.
Point offset_beyond(const Problem& problem, int field, const Layout& layout, Id half_face) {
    const Id neighbour = layout.neighbours[half_face];
    const FaceView view = layout.view(half_face);
    return neighbour >= 0 ? view.span : offset_of_boundary_value(view, kind_of_boundary(problem, field, ~neighbour));
}

void fill_gains(const Layout& layout, const VertexLists& lists, const List<Point>& boundary_offsets, Id cell,
                Real* gains) {
    List<Point> stencil;
    for (Id corner = layout.mesh.cells.first[cell]; corner < layout.mesh.cells.first[cell + 1]; ++corner) {
        const Id vertex = lists.number_of(corner);
        for (Id entry = lists.first[vertex]; entry < lists.first[vertex + 1]; ++entry) {
            const Point offset = lists.offset(lists.cells[entry], lists.corners[entry]) - lists.offset(cell, corner);
            stencil.push_back(offset);
            for_each_boundary_half_face(
                layout.half_faces_of[lists.cells[entry]], layout.neighbours.data(),
                [&](Id half_face) { stencil.push_back(offset + boundary_offsets[~layout.neighbours[half_face]]); });
        }
    }
    List<FaceView> faces;
    for (const Id half_face : layout.half_faces_of[cell]) {
        faces.push_back(layout.view(half_face));
    }
    for (Id number = 0; number < faces.count(); ++number) {
        gains[layout.half_faces_of[cell][number]] =
            static_cast<Real>(correction_gain(faces[number].skew, faces, stencil));
    }
}

}  // namespace

void BoundedSkew::set_up_stencils(const Problem& problem, int field, const Layout& layout) {
    const FaceMesh& mesh = layout.mesh;
    const VertexLists lists(executor_, problem);
    vertices_of_classes_ = lists.counts_of_classes;
    List<Id> vertices;
    for (Id corner = 0; corner < mesh.cells.corners.count(); ++corner) {
        vertices.push_back(lists.number_of(corner));
    }
    vertices_of_cell_ = {executor_, mesh.cells.first, vertices};
    List<Id> first{0};
    List<Id> neighbours;
    for (Id vertex = 0; vertex < lists.vertex_count(); ++vertex) {
        for (Id entry = lists.first[vertex]; entry < lists.first[vertex + 1]; ++entry) {
            neighbours.push_back(lists.cells[entry]);
            for_each_boundary_half_face(layout.half_faces_of[lists.cells[entry]], layout.neighbours.data(),
                                        [&](Id half_face) { neighbours.push_back(layout.neighbours[half_face]); });
        }
        first.push_back(neighbours.count());
    }
    neighbours_of_vertex_ = {executor_, first, neighbours};
    ranges_ = DeviceArray<ValueRange<Real>>(executor_, "vertex ranges", lists.vertex_count());

    List<Point> boundary_offsets;
    for (Id boundary = 0; boundary < mesh.boundary_faces.count(); ++boundary) {
        boundary_offsets.push_back(stencil_offset_of_boundary_value(mesh.view(mesh.boundary_faces[boundary]),
                                                                    kind_of_boundary(problem, field, boundary)));
    }
    gain_ =
        DeviceArray<Real>::filled_on_host(executor_, "correction gains", layout.neighbours.count(), [&](Real* gains) {
            for_each_on_host(executor_, problem.diffusivity_tensor.empty() ? mesh.cells.count() : 0, [&](Index cell) {
                fill_gains(layout, lists, boundary_offsets, static_cast<Id>(cell), gains);
            });
        });
}

BoundedSkew::BoundedSkew(const Executor& executor, const Problem& problem, const Layout& layout,
                         const MeshMedium& medium, const Material& material)
    : executor_(executor) {
    const Real* const layers = material.layers;
    const bool has_tensor = material.tensor.values != nullptr;
    const int dimension = layout.mesh.dimension;
    const int field = medium.first_field;
    const Variables of_diffusivity = problem.diffusivities.data()[field].variables();
    set_up_stencils(problem, field, layout);
    spans_ = {executor, "spans", medium.half_faces, dimension, [&](Id half_face) {
                  return has_tensor ? layout.view(half_face).span : offset_beyond(problem, field, layout, half_face);
              }};
    tangents_ = {executor, "tangents", medium.half_faces, dimension,
                 [&](Id half_face) { return layout.view(half_face).skew; }};
    const Index size = Vectors::size_for(medium.half_faces, dimension);
    weights_ = DeviceArray<Real>(executor, "gradient weights", size);
    weighted_tangents_ = DeviceArray<Real>(executor, "weighted tangents", size);
    const FitGradientWeights fit{medium,
                                 layers,
                                 spans_.view(),
                                 tangents_.view(),
                                 {weights_.data(), dimension},
                                 {weighted_tangents_.data(), dimension}};
    if (has_tensor) {
        couplings_ = tabulate(executor, "couplings", layout.neighbours.count(),
                              [&](Id half_face) { return layout.view(half_face).coupling; });
        refit_tensor_ = {fit,
                         material.tensor,
                         problem.scheme.takes_arithmetic_mean,
                         couplings_.data(),
                         material.conductances,
                         gain_.data()};
        follow_tensor();
    } else {
        refit_ = fit;
        for_each_index_in(executor, "gradient weights", whole_range(medium.cells), 64, fit);
    }
    if (!of_diffusivity.change_in_time() || (layers == nullptr && !has_tensor)) {
        wait_for_device();
        refit_.reset();
        refit_tensor_.reset();
        spans_ = tangents_ = {};
        couplings_ = {};
    }
    boundary_q_ = DeviceArray<Real>(executor, "boundary q", medium.boundaries.face_count);
    rooms_ = DeviceArray<Headroom<Real>>(executor, "headroom", medium.cells);
    estimate_ = DeviceArray<Real>(executor, "unlimited corrections", medium.half_faces);
    skew_ = DeviceArray<Real>(executor, "corrections", medium.half_faces);
    pass_ = {{},
             of_diffusivity.has(Op::q) ? nullptr : layers,
             vertices_of_cell_.lists.view(),
             vertices_of_cell_.entries.data(),
             neighbours_of_vertex_.lists.view(),
             neighbours_of_vertex_.entries.data(),
             {weights_.data(), dimension},
             {weighted_tangents_.data(), dimension},
             boundary_q_.data(),
             ranges_.data(),
             rooms_.data(),
             estimate_.data(),
             skew_.data()};
}

void BoundedSkew::follow_tensor() const {
    if (refit_tensor_) {
        for_each_index(executor_, "tensor faces", {refit_tensor_->plain.medium.cells, 256}, *refit_tensor_);
    }
}

void BoundedSkew::update(const MeshMedium& medium, const ActiveCells& active) const {
    SkewPass pass = pass_;
    pass.medium = medium;
    if (refit_) {
        for_each_index_in(executor_, "gradient weights", active.own.cells, 64, *refit_);
    }
    for_each_index_in(executor_, "boundary q", active.with_rim.faces, 1, FindBoundaryValues{pass});
    for_each_index(executor_, "vertex ranges", {vertices_of_classes_[active.end_class - 1], 8}, FindVertexRanges{pass});
    // A 1-D mesh is orthogonal.
    if (pass.weights.dimension == 2) {
        for_each_index_in(executor_, "corrections", active.own.cells, 8, EstimateCorrections<2>{pass});
    } else {
        for_each_index_in(executor_, "corrections", active.own.cells, 8, EstimateCorrections<3>{pass});
    }
    for_each_index_in(executor_, "limit corrections", active.with_rim.cells, 4, LimitCorrections{pass});
}

}  // namespace fluxmarch
