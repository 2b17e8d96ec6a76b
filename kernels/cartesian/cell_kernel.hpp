// Updates any one cell from the fluxes around it, which stay in registers.
#pragma once

#include "kernels/cartesian/stage.hpp"
#include "kernels/fluxes/upwind.hpp"

namespace fluxmarch {

template <class Law, class Convection>
struct CellKernel {
    SweepPass pass;
    Convection scheme;

    FLUXMARCH_INLINE Real operator()(Index number) const {
        return update(unflatten(number, pass.medium.grid.cells[0], pass.medium.grid.cells[1]));
    }

    // Gives the new |q|.
    FLUXMARCH_INLINE Real update(const Triple<Index>& cell) const {
        const Grid& grid = pass.medium.grid;
        const Index at = grid.at(cell);
        Real inflow = pass.medium.source[at];
        FLUXMARCH_UNROLL
        for (int axis = 0; axis < 3; ++axis) {
            if (axis < grid.dimension) {
                inflow += (flux(axis, cell, at, 0) - flux(axis, cell, at, 1)) * pass.medium.inverse_width[axis][at];
            }
        }
        const Real result = pass.update.combine(at, inflow, pass.update.pulls);
        pass.update.result[at] = result;
        return magnitude(result);
    }

    // Through the cell's lower (0) or upper (1) face.
    FLUXMARCH_INLINE Real flux(int axis, const Triple<Index>& cell, Index at, int end) const {
        const Medium& medium = pass.medium;
        const Grid& grid = medium.grid;
        const int layer = grid.periodic[axis] ? -1 : pass.wall_fluxes.layer_of(cell[axis] + end, grid.cells[axis]);
        if (layer >= 0) {
            return *pass.wall_fluxes.at(layer, grid.line_through(axis, cell));
        }
        const Index face = at + end * grid.stride[axis];
        const StridedCells<Real> cells{medium.q + face, grid.stride[axis]};
        const Law law{medium.speed[axis][face]};
        const Real convective = Convection::reach > 1 && medium.inverse_width[axis].values != nullptr
                                    ? scheme.flux(law, cells, OpenRoom{}, medium.spacing(axis, face))
                                    : scheme.flux(law, cells, OpenRoom{});
        return medium.diffuses ? convective + medium.diffusion.template flux<is_upwind<Convection>>(
                                                  medium.conductance[axis][face], law.speed, cells)
                               : convective;
    }
};

}  // namespace fluxmarch
