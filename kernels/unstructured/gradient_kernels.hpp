#pragma once

#include "kernels/portable/pseudo_inverse.hpp"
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

template <class Law, int Dimension>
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
        const Id begin = pass.medium.first_half[cell];
        const Id end = pass.medium.first_half[cell + 1];
        const Real own = pass.medium.q[cell];
        const Fit fit = fit_of(cell, own);
        if (pass.centroid_q != nullptr) {
            pass.centroid_q[cell] = own + pass.to_centroids.dot<Dimension>(cell, fit.gradient);
        }
        for (Id half = begin; half < end && pass.skew != nullptr; ++half) {
            pass.skew[half] = pass.skews.dot<Dimension>(half, fit.gradient);
        }
        if (pass.state == nullptr) {
            return;
        }
        Real largest = 0;
        for (Id half = begin; half < end; ++half) {
            pass.state[half] = pass.reaches.dot<Dimension>(half, fit.gradient);
            largest = max(magnitude(pass.state[half]), largest);
        }
        if (pass.is_sensor) {
            for (Id half = begin; half < end; ++half) {
                const Id neighbour = pass.medium.neighbour[half];
                pass.state[half] =
                    neighbour < 0 ? own
                                  : clamp(pass.medium.q[neighbour] - 2 * pass.state[half], fit.lowest, fit.highest);
            }
            return;
        }
        const Real scale =
            fit.is_at_blind_inlet
                ? Real(0)
                : gradient_scale(pass.limiter, largest, min(fit.highest - own, own - fit.lowest), pass.smooth[cell]);
        for (Id half = begin; half < end; ++half) {
            pass.state[half] = own + scale * pass.state[half];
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
        const bool is_at_wall = medium.neighbour[medium.first_half[cell + 1] - 1] < 0;
        if (is_at_wall) {
            return fit_with_walls(cell, fit, matrix, moment);
        }
        fit.gradient = times(matrix, moment);
        return fit;
    }

    FLUXMARCH_INLINE Fit fit_with_walls(Index cell, Fit fit, Matrix<Real> matrix, Triple<Real> moment) const {
        const MeshMedium& medium = pass.medium;
        const Real own = medium.q[cell];
        const Id last = medium.first_half[cell + 1] - 1;
        // The walls of a system give no value to any one field.
        for (Id half = last; medium.system.fields == 1 && half >= medium.first_half[cell] && medium.neighbour[half] < 0;
             --half) {
            const Id wall = ~medium.neighbour[half];
            const Mirror mirror = medium.mirror<Law>(wall);
            fit.is_at_blind_inlet = fit.is_at_blind_inlet || mirror.is_blind_inlet;
            if (mirror.is_given) {
                const Triple<Real> arm =
                    (medium.walls.kind(wall) == BoundaryKind::dirichlet ? pass.wall_arms : pass.wall_feet)[wall];
                add_square(matrix, Real(1), arm);
                moment = moment + (mirror.face - own) * arm;
                fit.lowest = min(mirror.face, fit.lowest);
                fit.highest = max(mirror.face, fit.highest);
            }
        }
        fit.gradient = times(pseudo_inverse(matrix), moment);
        return fit;
    }
};

}  // namespace fluxmarch
