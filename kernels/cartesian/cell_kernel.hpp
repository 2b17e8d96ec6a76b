// Updates one cell of a scalar law with constant coefficients, for the ends of a CPU's folded rows.
#pragma once

#include "kernels/cartesian/row_stage.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {

template <class Law, class Method, class Riemann>
struct CellKernel {
    SweepPass pass;
    Law law;
    Convection<Method, Riemann> convection;

    FLUXMARCH_INLINE void update(const Triple<Index>& cell) const {
        const Medium& medium = pass.medium;
        const Index at = medium.grid.at(cell);
        Real inflow = medium.source.uniform;
        for (int axis = 0; axis < medium.grid.dimension; ++axis) {
            inflow -= (flux(axis, cell, at, 1) - flux(axis, cell, at, 0)) * medium.inverse_width[axis].uniform;
        }
        pass.update.result[at] = pass.update.combine(at, inflow, pass.update.alpha_count);
    }

private:
    // Through the cell's lower (0) or upper (1) face.
    FLUXMARCH_INLINE Real flux(int axis, const Triple<Index>& cell, Index at, int end) const {
        const Medium& medium = pass.medium;
        const Grid& grid = medium.grid;
        const int layer = grid.periodic[axis] ? -1 : pass.boundary_fluxes.layer_of(cell[axis] + end, grid.cells[axis]);
        if (layer >= 0) {
            return *pass.boundary_fluxes.at(layer, grid.line_through(axis, cell));
        }
        const FaceOf<Law> face{law, {medium.speed[axis].scale}};
        const StridedCells<Real> cells{medium.q + at + end * grid.stride[axis], grid.stride[axis]};
        const Real convective = convection.method.flux(face, convection.riemann, stencil_of(cells));
        return medium.diffuses ? convective + medium.diffusion.template flux<std::is_same_v<Method, Upwind>>(
                                                  medium.conductance[axis].uniform, face, cells)
                               : convective;
    }
};

}  // namespace fluxmarch
