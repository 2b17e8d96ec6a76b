// All that the kernels of one stage read: the field, the coefficients and the boundary data at the stage's time.
#pragma once

#include "kernels/boundaries/boundary.hpp"
#include "kernels/numerics/equations/system.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

// `scale` times an array, or `scale` alone if that is null. A flow that only waxes and wanes needs no new array.
struct ScaledField {
    const Real* values = nullptr;
    Real scale = 0;

    FLUXMARCH_INLINE Real operator[](Index at) const { return values != nullptr ? scale * values[at] : scale; }

    // As in Coefficient.
    template <class Use>
    FLUXMARCH_INLINE void from(Index at, const Use& use) const {
        if (values != nullptr) {
            use([first = values + at, factor = scale](Index offset) { return factor * first[offset]; });
        } else {
            use([value = scale](Index) { return value; });
        }
    }
};

struct Medium {
    Grid grid;
    // Arrays only where the grid is stretched. A ghost cell behind a boundary is as wide as its mirror image.
    Triple<Coefficient> inverse_width;
    const Real* volumes = nullptr;
    // The field q, with ghost cells on periodic axes.
    Real* q = nullptr;
    // A system's fields lie one grid apart, here and in the source, and have ghost cells behind boundaries too.
    SystemChoice<Real> system;
    Real* products = nullptr;

    // On faces, per unit area: the law's speed, and the diffusivity over the distance between the centres.
    Triple<ScaledField> speed;
    Triple<Coefficient> conductance;
    bool diffuses = false;
    Diffusion<Real> diffusion;
    Coefficient density;
    Coefficient source;
    Coefficient source_slope;
    BoundaryData boundaries;

    FLUXMARCH_INLINE UnevenSpacing<Real> spacing(int axis, Index face) const {
        return UnevenSpacing<Real>::from(
            [&](int offset) { return inverse_width[axis][face + offset * grid.stride[axis]]; });
    }

    // The boundary at the lower (0) or upper (1) end of a line. `face` is its index in the grid's arrays.
    FLUXMARCH_INLINE FaceCondition boundary(int axis, Index line, int end, Index face) const {
        const Index number = grid.boundary_face(line, end);
        const Coefficient& across = conductance[axis];
        return {boundaries.kind(number),
                boundaries.value[number],
                boundaries.coefficient != nullptr ? boundaries.coefficient[number] : Real(0),
                Real(0.5) / inverse_width[axis][face],
                across.values != nullptr ? across.values[face] : 2 * across.uniform,
                boundaries.eases_outlets};
    }
};

// A line of cells from one side of the box to the opposite one.
struct Line {
    int axis;
    Triple<Index> first_cell;
};

FLUXMARCH_INLINE Line line_of(const Grid& grid, Index number) {
    const int axis = number < grid.first_line[1] ? 0 : (number < grid.first_line[2] ? 1 : 2);
    return {axis,
            unflatten(number - grid.first_line[axis], axis == 0 ? 1 : grid.cells[0], axis == 1 ? 1 : grid.cells[1])};
}

}  // namespace fluxmarch
