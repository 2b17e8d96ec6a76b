// Least-squares gradients over all cells that share a vertex, with no stored stencil. One pass sums the cells at each
// vertex. A second gathers those sums by cell, and leaves on each half-face of a face what the scheme needs of the
// gradient.
#pragma once

#include "kernels/unstructured/layout.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// Of the cells at one vertex.
struct VertexSums {
    Real mean;
    Real lowest;
    Real highest;
    Real count;
    // The sum of q times the way from the mean of the centres to the cell's.
    Triple<Real> moment;
};

// A corner is one cell at one vertex.
struct Corners {
    const Id* first_of_cell;
    const Id* vertex;
    // From the cell's centre to the mean of the centres at the vertex.
    Vectors arm;
    const Id* first_of_vertex;
    // In the order of the vertices.
    const Id* cell;
    const Id* corner;
    VertexSums* sums;
};

struct GradientPass {
    MeshMedium medium;
    Corners corners;
    // Each cell's rows of the inverse of the fit's matrix. At a boundary, whose part may change, the matrix itself.
    Vectors matrices;
    // Where a dirichlet boundary's value stands, and where any other's does: the foot of the normal.
    Vectors boundary_arms;
    Vectors boundary_feet;

    bool is_sensor;
    GradientLimiter limiter;
    Coefficient smooth;
    // For each half-face, FaceView::arm for muscl, or FaceView::span for the sensor.
    Vectors offsets;
    Real* state;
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

    // `ranges` are those of the initial fields.
    Gradients(const Executor& executor, const Problem& problem, const Layout& layout, const Needs& needs,
              const std::vector<double>& ranges);

    // Those of one group, once it has its mirrors.
    void update(const MeshMedium& medium) const;

    // Of the first field. Each is null unless it is needed.
    const Real* states() const { return state_.data(); }
    const Real* skews() const { return skew_.data(); }
    const Real* centroid_q() const { return centroid_q_.data(); }

private:
    void set_up_fit(const Layout& layout, const Part* part);

    Executor executor_;
    GradientPass pass_{};
    DeviceArray<Id> first_of_cell_;
    DeviceArray<Id> vertex_;
    DeviceArray<Id> first_of_vertex_;
    DeviceArray<Id> cell_;
    DeviceArray<Id> corner_;
    DeviceArray<VertexSums> sums_;
    DeviceArray<Real> arms_;
    DeviceArray<Real> matrices_;
    VectorArray boundary_arms_;
    VectorArray boundary_feet_;
    VectorArray offsets_;
    VectorArray skews_;
    VectorArray to_centroids_;
    DeviceArray<Real> smooth_;
    DeviceArray<Real> state_;
    DeviceArray<Real> skew_;
    DeviceArray<Real> centroid_q_;
};

}  // namespace fluxmarch
