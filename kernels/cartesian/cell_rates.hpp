// The rates of single cells of a box.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/state/rates.hpp"

namespace fluxmarch {

template <class Law>
FLUXMARCH_INLINE Real face_peclet(Law law, Real left, Real right, Real conductance) {
    const Real speed = max(magnitude(law.wave_speed(left)), magnitude(law.wave_speed(right)));
    return speed > 0 ? speed / conductance : 0;
}

// The rates of any one cell. It reads no ghost cells, so it may run while they are filled.
template <class Law>
FLUXMARCH_INLINE CellRates rates_of_cell(const Medium& medium, const Triple<Index>& cell) {
    const Grid& grid = medium.grid;
    const Index at = grid.at(cell);
    const Real q = medium.q[at];
    CellRates rates;
    Real stiffness = source_stiffness(medium.source_slope[at]);
    FLUXMARCH_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
        for (int end = 0; end < 2 && axis < grid.dimension; ++end) {
            const Index face = at + end * grid.stride[axis];
            const Index outward = 2 * end - 1;
            const Law law{static_cast<Real>(outward) * medium.speed[axis][face]};
            const bool at_side = cell[axis] == end * (grid.cells[axis] - 1);
            Real conductance = medium.conductance[axis][face];
            Real neighbour = 0;
            const bool at_boundary = at_side && !grid.periodic[axis];
            if (at_boundary) {
                const FaceCondition boundary = medium.boundary(axis, grid.line_through(axis, cell), end, face);
                neighbour = boundary.outside(law, q);
                conductance = Real(0.5) * boundary.conductance;
                stiffness += boundary.stiffness() * medium.inverse_width[axis][at];
            } else {
                neighbour = medium.q[at + outward * (at_side ? 1 - grid.cells[axis] : 1) * grid.stride[axis]];
                stiffness += conductance * medium.inverse_width[axis][at];
            }
            rates.convective += law.outward_rate(q, neighbour) * medium.inverse_width[axis][at];
            rates.diffusive += Real(0.5) * conductance * medium.inverse_width[axis][at];
            rates.cell_peclet = max(face_peclet(law, q, at_boundary ? q : neighbour, conductance), rates.cell_peclet);
        }
    }
    const Real density = medium.density[at];
    return {(rates.convective + stiffness) / density, rates.convective / density, rates.diffusive / density,
            rates.cell_peclet};
}

// The rates of the two cells at the ends of a line between boundaries.
template <class Law>
FLUXMARCH_INLINE CellRates rates_at_boundaries(const Medium& medium, const Line& line) {
    CellRates rates;
    Triple<Index> cell = line.first_cell;
    FLUXMARCH_KEEP_LOOP
    for (int end = 0; end < 2 && !medium.grid.periodic[line.axis]; ++end) {
        cell[line.axis] = end * (medium.grid.cells[line.axis] - 1);
        if (medium.grid.owned.holds(cell)) {
            rates.merge(rates_of_cell<Law>(medium, cell));
        }
    }
    return rates;
}

}  // namespace fluxmarch
