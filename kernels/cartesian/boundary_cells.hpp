// Lets one loop of a CPU sweep the cells at boundaries too, where the stencil radius is 1. It sees a ghost cell that is
// level with each of them, and the flux that this gives is then exchanged for the boundary's own.
#pragma once

#include "kernels/cartesian/row_stage.hpp"

namespace fluxmarch {

// A row of the cells at one side. Their lines and boundary faces are numbered one after another.
struct SideRow {
    int axis;
    // 0 for the lower side, and 1 for the upper.
    int end;
    Index first;
    Index stride;
    int count;
    Index first_line;

    Real inward_sign() const { return end == 0 ? Real(1) : Real(-1); }

    // Calls body(lane, how far its cell lies from the first).
    template <class Body>
    FLUXMARCH_INLINE void for_each(const Body& body) const {
        if (stride == 1) {
            for_lanes(count, [&](int lane) { body(lane, lane); });
            return;
        }
        for (int lane = 0, lanes = count; lane < lanes; ++lane) {
            body(lane, lane * stride);
        }
    }
};

// Calls visit(row) for the block's cells at each side that is not periodic.
template <class Visit>
void for_each_side_row(const Grid& grid, const Block& block, const Visit& visit) {
    for (int side = 0; side < 2 * grid.dimension; ++side) {
        const int axis = side / 2;
        if (grid.periodic[axis]) {
            continue;
        }
        const int along_row = axis == 0 ? 1 : 0;
        const Index place = side % 2 * (grid.cells[axis] - 1);
        const Block cells = block.cut(axis, place, place + 1);
        if (cells.is_empty()) {
            continue;
        }
        const auto count = static_cast<int>(cells.extent()[along_row]);
        cells.cut(along_row, 0, cells.begin[along_row] + 1).for_each_row([&](const Triple<Index>& cell) {
            visit(SideRow{axis, side % 2, grid.at(cell), grid.stride[along_row], count, grid.line_through(axis, cell)});
        });
    }
}

// Before the loop.
void level_ghost_cells(const Medium& medium, const Block& block);
// After it, for a law whose flux is the flow times q, or times q^2 / 2.
void exchange_boundary_fluxes(const SweepPass& pass, const Block& block, bool is_quadratic);

}  // namespace fluxmarch
