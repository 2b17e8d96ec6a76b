#pragma once

#include "kernels/numerics/fluxes/bounded_diffusion.hpp"
#include "kernels/numerics/maths/pseudo_inverse.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// Gives each half-face its weight in the cell's gradient. The fit is in double, since thin cells make it
// ill-conditioned.
struct FitGradientWeights {
    MeshMedium medium;
    const Real* layers;
    // For each half-face: the way to the value beyond it, and FaceView::skew.
    Vectors spans;
    Vectors tangents;
    PutVector<Real> put_weight;
    PutVector<Real> put_weighted_tangent;

    FLUXMARCH_INLINE static Triple<double> widened(const Triple<Real>& vector) {
        return {{static_cast<double>(vector[0]), static_cast<double>(vector[1]), static_cast<double>(vector[2])}};
    }

    FLUXMARCH_INLINE LayeredFace face_of(Index cell, Id half_face) const {
        const Id neighbour = medium.neighbour[half_face];
        const bool may_jump = layers != nullptr && neighbour >= 0;
        return {widened(spans[half_face]), widened(tangents[half_face]),
                neighbour >= 0 ? static_cast<double>(medium.share[half_face]) : 0,
                may_jump ? static_cast<double>(layers[cell]) : 1,
                may_jump ? static_cast<double>(layers[neighbour]) : 1};
    }

    FLUXMARCH_INLINE void operator()(Index cell) const {
        Matrix<double> matrix{};
        for (const Id half_face : medium.half_faces_of[cell]) {
            add_square(matrix, 1.0, face_of(cell, half_face).equation().direction);
        }
        matrix = pseudo_inverse(matrix);
        for (const Id half_face : medium.half_faces_of[cell]) {
            const LayeredFace face = face_of(cell, half_face);
            const GradientEquation equation = face.equation();
            put_weight(half_face, equation.scale * times(matrix, equation.direction));
            put_weighted_tangent(half_face, face.own_weight() * face.skew);
        }
    }
};

struct SkewPass {
    MeshMedium medium;
    // Each cell's diffusivity, if 0 marks an insulator. Under a diffusivity of q it may be an accident of round-off.
    const Real* materials;
    // The vertices of each cell, and at each vertex its cells and ~boundary for their boundaries.
    SlicedLists corners_of_cell;
    const Id* vertex;
    SlicedLists entries_of_vertex;
    const Id* neighbour_of_vertex;
    Vectors weights;
    Vectors weighted_tangents;

    Real* boundary_q;
    ValueRange<Real>* ranges;
    Headroom<Real>* rooms;
    // For each half-face, this side's part of the correction: before the limiter, and after it.
    Real* estimate;
    Real* skew;
};

struct FindBoundaryValues {
    SkewPass pass;

    FLUXMARCH_INLINE void operator()(Index boundary) const {
        const BoundaryData& boundaries = pass.medium.boundaries;
        const Real value = boundaries.kind(boundary) == BoundaryKind::dirichlet ? boundaries.value[boundary]
                                                                                : pass.medium.mirrors[boundary].face;
        // A given flux into a cell that hardly conducts may overflow it.
        pass.boundary_q[boundary] =
            magnitude(value) < infinity ? value : pass.medium.q[pass.medium.boundary_faces[boundary].cell];
    }
};

// What does not conduct is left out, so that an insulator's values have no effect at all.
struct FindVertexRanges {
    SkewPass pass;

    FLUXMARCH_INLINE void operator()(Index vertex) const {
        const MeshMedium& medium = pass.medium;
        ValueRange<Real> range{infinity, -infinity};
        for (const Id entry : pass.entries_of_vertex[vertex]) {
            const Id neighbour = pass.neighbour_of_vertex[entry];
            if (neighbour >= 0 ? pass.materials == nullptr || pass.materials[neighbour] > 0
                               : medium.conductance[medium.boundary_faces[~neighbour].half_face] > 0) {
                const Real value = neighbour >= 0 ? medium.q[neighbour] : pass.boundary_q[~neighbour];
                range.merge({value, value});
            }
        }
        pass.ranges[vertex] = range;
    }
};

template <int Dimension>
struct EstimateCorrections {
    SkewPass pass;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        const MeshMedium& medium = pass.medium;
        const Real own = medium.q[cell];
        ValueRange<Real> range{own, own};
        for (const Id corner : pass.corners_of_cell[cell]) {
            range.merge(pass.ranges[pass.vertex[corner]]);
        }
        pass.rooms[cell] = {range.highest - own, own - range.lowest};
        Triple<Real> gradient{};
        for (const Id half_face : medium.half_faces_of[cell]) {
            const Id neighbour = medium.neighbour[half_face];
            const Real beyond = neighbour >= 0 ? medium.q[neighbour] : pass.boundary_q[~neighbour];
            gradient = gradient + (beyond - own) * pass.weights.in<Dimension>(half_face);
        }
        for (const Id half_face : medium.half_faces_of[cell]) {
            pass.estimate[half_face] = pass.weighted_tangents.dot<Dimension>(half_face, gradient);
        }
    }
};

// Both cells of a face work out the same correction, and each keeps half of it.
struct LimitCorrections {
    SkewPass pass;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        const MeshMedium& medium = pass.medium;
        const Headroom<Real> room = pass.rooms[cell];
        for (const Id half_face : medium.half_faces_of[cell]) {
            const Id neighbour = medium.neighbour[half_face];
            if (neighbour < 0) {
                pass.skew[half_face] = limited_correction(pass.estimate[half_face], medium.skew_gain[half_face], room);
                continue;
            }
            const Id twin = medium.twin[half_face];
            const Real inward =
                limited_correction(pass.estimate[half_face] - pass.estimate[twin], medium.skew_gain[half_face], room);
            pass.skew[half_face] =
                Real(-0.5) * limited_correction(-inward, medium.skew_gain[twin], pass.rooms[neighbour]);
        }
    }
};

}  // namespace fluxmarch
