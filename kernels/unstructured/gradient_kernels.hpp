#pragma once

#include "kernels/numerics/maths/pseudo_inverse.hpp"
#include "kernels/unstructured/gradients.hpp"

namespace fluxmarch {

// Sums differences from the first cell, which keeps a constant field's gradient exactly zero.
template <int Dimension>
struct VertexKernel {
    Corners corners;
    const Real* q;

    FLUXMARCH_INLINE void operator()(Index vertex) const {
        const Id begin = corners.first_of_vertex[vertex];
        const Id end = corners.first_of_vertex[vertex + 1];
        const Real base = q[corners.cell[begin]];
        VertexSums sums{0, base, base, static_cast<Real>(end - begin), {}};
        for (Id entry = begin + 1; entry < end; ++entry) {
            const Real value = q[corners.cell[entry]];
            sums.mean += value - base;
            sums.lowest = min(value, sums.lowest);
            sums.highest = max(value, sums.highest);
            sums.moment = sums.moment + (base - value) * corners.arm.in<Dimension>(corners.corner[entry]);
        }
        sums.mean = base + sums.mean / sums.count;
        corners.sums[vertex] = sums;
    }
};

template <int Dimension>
struct GradientKernel {
    GradientPass pass;

    struct Fit {
        Triple<Real> gradient;
        Real lowest;
        Real highest;
        // A slope there would follow the cells downwind, with nothing to hold it, and grow.
        bool is_at_blind_inlet = false;
    };

    FLUXMARCH_INLINE void operator()(Index cell) const {
        const Id begin = pass.medium.first_half_face[cell];
        const Id end = pass.medium.first_half_face[cell + 1];
        const Real own = pass.medium.q[cell];
        const Fit fit = fit_of(cell, own);
        if (pass.centroid_q != nullptr) {
            pass.centroid_q[cell] = own + pass.to_centroids.dot<Dimension>(cell, fit.gradient);
        }
        for (Id half_face = begin; half_face < end && pass.skew != nullptr; ++half_face) {
            pass.skew[half_face] = pass.skews.dot<Dimension>(half_face, fit.gradient);
        }
        if (pass.state == nullptr) {
            return;
        }
        Real largest = 0;
        for (Id half_face = begin; half_face < end; ++half_face) {
            pass.state[half_face] = pass.offsets.dot<Dimension>(half_face, fit.gradient);
            largest = max(magnitude(pass.state[half_face]), largest);
        }
        if (pass.is_sensor) {
            for (Id half_face = begin; half_face < end; ++half_face) {
                const Id neighbour = pass.medium.neighbour[half_face];
                pass.state[half_face] = neighbour < 0 ? own
                                                      : clamp(pass.medium.q[neighbour] - 2 * pass.state[half_face],
                                                              fit.lowest, fit.highest);
            }
            return;
        }
        const Real scale =
            fit.is_at_blind_inlet
                ? Real(0)
                : gradient_scale(pass.limiter, largest, min(fit.highest - own, own - fit.lowest), pass.smooth[cell]);
        for (Id half_face = begin; half_face < end; ++half_face) {
            pass.state[half_face] = own + scale * pass.state[half_face];
        }
    }

    FLUXMARCH_INLINE Fit fit_of(Index cell, Real own) const {
        const MeshMedium& medium = pass.medium;
        Fit fit{{}, own, own};
        Triple<Real> moment{};
        for (Id corner = pass.corners.first_of_cell[cell]; corner < pass.corners.first_of_cell[cell + 1]; ++corner) {
            const VertexSums& sums = pass.corners.sums[pass.corners.vertex[corner]];
            moment = moment + sums.moment + (sums.count * (sums.mean - own)) * pass.corners.arm.in<Dimension>(corner);
            fit.lowest = min(sums.lowest, fit.lowest);
            fit.highest = max(sums.highest, fit.highest);
        }
        Matrix<Real> matrix{};
        FLUXMARCH_UNROLL
        for (int row = 0; row < Dimension; ++row) {
            matrix[row] = pass.matrices.in<Dimension>(cell * Dimension + row);
        }
        const bool is_at_boundary = medium.neighbour[medium.first_half_face[cell + 1] - 1] < 0;
        if (is_at_boundary) {
            return fit_with_boundaries(cell, fit, matrix, moment);
        }
        fit.gradient = times(matrix, moment);
        return fit;
    }

    FLUXMARCH_INLINE Fit fit_with_boundaries(Index cell, Fit fit, Matrix<Real> matrix, Triple<Real> moment) const {
        const MeshMedium& medium = pass.medium;
        const Real own = medium.q[cell];
        const auto add_boundary = [&](Id boundary) {
            const Mirror<Real> mirror = medium.mirrors[boundary];
            fit.is_at_blind_inlet = fit.is_at_blind_inlet || mirror.is_blind_inlet;
            if (mirror.is_given) {
                const Triple<Real> arm =
                    (medium.boundaries.kind(boundary) == BoundaryKind::dirichlet ? pass.boundary_arms
                                                                                 : pass.boundary_feet)[boundary];
                add_square(matrix, Real(1), arm);
                moment = moment + (mirror.face - own) * arm;
                fit.lowest = min(mirror.face, fit.lowest);
                fit.highest = max(mirror.face, fit.highest);
            }
        };
        // The boundaries of a system give no value to any one field.
        if (medium.mirrors != nullptr) {
            medium.for_each_boundary_face(cell, add_boundary);
        }
        fit.gradient = times(pseudo_inverse(matrix), moment);
        return fit;
    }
};

}  // namespace fluxmarch
