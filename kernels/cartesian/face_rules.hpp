// Kernels that turn sampled coefficients into values on the faces across one axis.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/coefficients/coefficients.hpp"
#include "kernels/numerics/boundaries/half_cell.hpp"
#include "kernels/numerics/equations/advection.hpp"

namespace fluxmarch {

// Visits the faces across one axis. The two sides of a periodic axis are one face, and get the same value.
template <class Rule>
struct FillFaces {
    Grid grid;
    int axis;
    Rule rule;
    Real* target;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index at = grid.at(run.first);
        const Index last = along(axis, grid.cells);
        const Index stride = along(axis, grid.stride);
        const Index position = along(axis, run.first);
        // Along x only a run's first and last lanes can be at a side; along y and z all of them are, or none.
        const bool starts_at_side = position == 0 || position == last;
        const int begin = starts_at_side ? (axis == 0 ? 1 : run.lanes()) : 0;
        const int end = max(begin, run.lanes() - (axis == 0 && position + run.lanes() > last ? 1 : 0));
        for_lanes(end - begin, [&](int lane) {
            const Index face = at + begin + lane;
            target[face] = rule.between(face, face - stride, face);
        });
        for (int lane = 0; lane < begin; ++lane) {
            fill_side(run.first, lane);
        }
        for (int lane = end; lane < run.lanes(); ++lane) {
            fill_side(run.first, lane);
        }
    }

    FLUXMARCH_INLINE void fill_side(Triple<Index> place, int lane) const {
        place[0] += lane;
        const int end = along(axis, place) == 0 ? 0 : 1;
        const Index face = grid.at(place);
        const Index first = face - along(axis, place) * along(axis, grid.stride);
        const Index last = first + (along(axis, grid.cells) - 1) * along(axis, grid.stride);
        target[face] = along(axis, grid.periodic)
                           ? rule.between(first, last, first)
                           : rule.at_boundary(face, end == 0 ? first : last,
                                              grid.boundary_face(grid.line_through(axis, place), end));
    }
};

// Those across one axis, of a block of cells.
inline Block faces_of(Block cells, int axis) {
    ++cells.end[axis];
    return cells;
}

template <class Rule>
void fill_faces(const Executor& executor, const char* label, const Grid& grid, int axis, const Rule& rule, Real* target,
                const Block& faces) {
    for_each_run_in(executor, label, faces, FillFaces<Rule>{grid, axis, rule, target});
}

struct SampledVelocity {
    const Real* values;

    FLUXMARCH_INLINE Real operator()(Index face) const { return values[face]; }
};

// The difference of psi between a face's ends, so that the flows out of a cell cancel.
struct StreamVelocity {
    // At the face's two ends.
    const double* start;
    const double* end;
    Real sign;
    Coefficient inverse_length;

    FLUXMARCH_INLINE Real operator()(Index face) const {
        return static_cast<Real>(end[face] - start[face]) * (sign * inverse_length[face]);
    }
};

template <class Velocity>
struct UniformMassFlux {
    Velocity velocity;
    Real density;

    FLUXMARCH_INLINE Real between(Index face, Index /*left*/, Index /*right*/) const {
        return density * velocity(face);
    }
    FLUXMARCH_INLINE Real at_boundary(Index face, Index cell, Index /*boundary*/) const {
        return between(face, cell, cell);
    }
};

template <class Velocity>
struct MassFlux {
    Velocity velocity;
    const Real* density;
    const Real* boundary_density;

    FLUXMARCH_INLINE Real between(Index face, Index left, Index right) const {
        return Real(0.5) * (density[left] + density[right]) * velocity(face);
    }

    FLUXMARCH_INLINE Real at_boundary(Index face, Index /*cell*/, Index boundary) const {
        return boundary_density[boundary] * velocity(face);
    }
};

// D A(Pe) of a linear law. The sweep reads none at a boundary.
struct WeightedConductance {
    ScaledField speed;
    Coefficient conductance;
    Diffusion<Real> diffusion;

    FLUXMARCH_INLINE Real between(Index face, Index /*left*/, Index /*right*/) const {
        return diffusion.weighted(conductance[face], FaceOf<Advection<Real>>{{}, {speed[face]}}, 0, 0);
    }
    FLUXMARCH_INLINE static Real at_boundary(Index /*face*/, Index /*cell*/, Index /*boundary*/) { return 0; }
};

struct Conductance {
    Coefficient diffusivity;
    Coefficient inverse_width;
    bool arithmetic;
    // Null unless the diffusivity depends on q.
    const Real* boundary_diffusivity;
    BoundaryData boundaries;

    FLUXMARCH_INLINE Real between(Index /*face*/, Index left, Index right) const {
        const Real one = diffusivity[left] * inverse_width[left];
        const Real other = diffusivity[right] * inverse_width[right];
        const Real mean = Real(0.5) * (one + other);
        const Real half_inverse_distance =
            inverse_width[left] * (inverse_width[right] / (inverse_width[left] + inverse_width[right]));
        return arithmetic ? (diffusivity[left] + diffusivity[right]) * half_inverse_distance
                          : one * (other / (mean > 0 ? mean : Real(1)));
    }

    FLUXMARCH_INLINE Real at_boundary(Index /*face*/, Index cell, Index boundary) const {
        const Real own = diffusivity[cell];
        return 2 * inverse_width[cell] *
               (boundary_diffusivity != nullptr
                    ? half_cell_diffusivity(boundaries.kind(boundary), own, boundary_diffusivity[boundary])
                    : own);
    }
};

}  // namespace fluxmarch
