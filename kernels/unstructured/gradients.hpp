// Least-squares gradients over all cells that share a vertex, with no stored stencil. One pass sums the cells at each
// vertex. A second gathers those sums by cell, and leaves on each half-face what the scheme needs of the gradient.
#pragma once

#include "kernels/unstructured/boundary_fits.hpp"
#include "kernels/unstructured/hydrostatic.hpp"
#include "kernels/unstructured/layout.hpp"
#include "kernels/unstructured/selection.hpp"
#include "kernels/unstructured/vertex_stencils.hpp"

namespace fluxmarch {

// Arrays of fields begin with the first of all.
struct GradientPass {
    static constexpr int most_fields = 5;

    MeshMedium medium;
    Corners corners;
    // Where there are no clusters.
    Real* vertex_sums;
    // Null unless a boundary may give a field a value.
    const BoundaryFit* boundary_fits;
    // The last is repeated if the kernel has room for more.
    Array<int, most_fields> fields;

    bool is_sensor;
    GradientLimiter limiter;
    Coefficient smooth;
    // A gradient is the inverse of the fit's matrix times a moment, and is only ever dotted with these vectors. So they
    // hold that inverse too, except in cells that have a BoundaryFit.
    // For each half-face, FaceView::arm for muscl, or FaceView::span for the sensor.
    Vectors offsets;
    Real* state;
    // For each cell: how far its value lies from the nearer extreme of its stencil. It may be null.
    Real* room;
    Vectors skews;
    Real* skew;
    Vectors to_centroids;
    Real* centroid_q;
};

class Gradients {
public:
    // What a problem needs of them.
    struct Needs {
        bool states;
        bool skews;
        bool centroids;

        bool any() const { return states || skews || centroids; }
    };

    static Needs needs_of(const Problem& problem);
    // A kernel takes this many fields with one reading of the geometry: one, or as many as a gas has. A CPU is short of
    // arithmetic rather than of bandwidth, so it repeats at most one field to fill up.
    static int fields_at_once(int dimension, int fields) {
        return dimension > 1 && fields > (thread_per_cell ? 1 : dimension) ? dimension + 2 : 1;
    }

    // `ranges` are those of the initial fields.
    Gradients(const Executor& executor, const Problem& problem, const Layout& layout, const Needs& needs,
              const std::vector<double>& ranges);

    // Those of all fields, once they have their mirrors, as far as a stage of these terms needs them.
    void update(const MeshMedium& first_group, Terms terms, const ActiveCells& active) const;

    // After that, under gravity: takes the pressure's gradient again with no limiter, and tells how to limit it.
    HydrostaticPass unlimit(const MeshMedium& medium, int pressure, const ActiveCells& active) const;

    // Of the first field. Each is null unless it is needed.
    Real* states() const { return state_.data(); }
    Real* rooms() const { return room_.data(); }
    const Real* skews() const { return skew_.data(); }
    const Real* centroid_q() const { return centroid_q_.data(); }

private:
    Gradients(const Executor& executor, const Problem& problem, const Layout& layout, const Needs& needs,
              const std::vector<double>& ranges, const VertexLists& lists);

    Executor executor_;
    int dimension_;
    int field_count_;
    VertexStencils stencils_;
    std::optional<BoundaryFits> boundary_fits_;
    GradientPass pass_{};
    DeviceArray<Real> vertex_sums_;
    VectorArray offsets_;
    VectorArray skews_;
    VectorArray to_centroids_;
    DeviceArray<Real> smooth_;
    DeviceArray<Real> state_;
    DeviceArray<Real> room_;
    DeviceArray<Real> skew_;
    DeviceArray<Real> centroid_q_;
};

}  // namespace fluxmarch
