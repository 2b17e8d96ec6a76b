// All that the kernels of one stage read: the field, the coefficients and the boundary data at the stage's time.
#pragma once

#include "kernels/boundaries/wall.hpp"
#include "kernels/cartesian/grid.hpp"

namespace fluxmarch {

// Arrays over boundary faces.
struct WallData {
    const PatchNumber* patch = nullptr;
    const BoundaryKind* kind_of_patch = nullptr;
    const Real* value = nullptr;
    // Null without a robin patch.
    const Real* coefficient = nullptr;
};

struct Medium {
    Grid grid;
    // The field q, with ghost cells on periodic axes.
    Real* q = nullptr;
    // On faces, per unit area: the law's speed, and the diffusivity over the distance between the centres.
    Triple<Coefficient> speed;
    Triple<Coefficient> conductance;
    bool diffuses = false;
    Coefficient density;
    Coefficient source;
    Coefficient source_slope;
    WallData walls;

    // The wall at the lower (0) or upper (1) end of a line. `face` is its index in the grid's arrays.
    FLUXMARCH_INLINE Wall wall(int axis, Index line, int end, Index face) const {
        const Index number = grid.wall_face(line, end);
        const Coefficient& across = conductance[axis];
        return {walls.kind_of_patch[walls.patch[number]], walls.value[number],
                walls.coefficient != nullptr ? walls.coefficient[number] : Real(0),
                Real(0.5) / grid.inverse_width[axis],
                across.values != nullptr ? across.values[face] : 2 * across.uniform};
    }
};

// A line of cells from one side of the box to the opposite one.
struct Line {
    int axis;
    Triple<Index> first_cell;
};

// Calls visit(line) with an axis that is a constant in each copy, which keeps a GPU's arrays in registers.
template <class Visit>
FLUXMARCH_INLINE void with_line(const Grid& grid, Index number, const Visit& visit) {
    FLUXMARCH_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
        if (number >= grid.first_line[axis] && number < grid.first_line[axis + 1]) {
            const Index across = axis == 0 ? 1 : grid.cells[0];
            const Index down = axis == 1 ? 1 : grid.cells[1];
            visit(Line{axis, unflatten(number - grid.first_line[axis], across, down)});
        }
    }
}

}  // namespace fluxmarch
