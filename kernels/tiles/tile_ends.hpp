// The fluxes at the ends of the lines that a tile touches. Its team finds them first, and its columns then read them.
#pragma once

#include "kernels/cartesian/line_ends.hpp"
#include "kernels/tiles/tile_rates.hpp"

namespace fluxmarch {

// One thread takes both ends of a line, since on a short one they share faces.
template <class Team, class Law, class EndFluxes>
FLUXMARCH_INLINE void find_boundary_fluxes(const Team& team, const TileTask& task, const Law& law,
                                           const EndFluxes& fluxes) {
    const Medium& medium = task.boundaries.medium;
    const Tile& tile = task.tile;
    const int dimension = dimension_of<Law>(medium);
    FLUXMARCH_KEEP_LOOP
    for (int axis = 0; axis < dimension; ++axis) {
        const int below = 1 - tile.inner.begin[axis];
        const int above = tile.inner.end[axis] + 1 - tile.extent[axis];
        if (min(below, above) >= medium.grid.radius) {
            continue;
        }
        const TileBlock lines = TileBlock::from([&](int other) {
            return ValueRange<int>{0, other == axis ? 1 : tile.extent[other]};
        });
        lines.for_each_cell(team.thread(), Team::threads, [&](const Triple<int>& cell) {
            const Index line = medium.grid.line_through(axis, tile.in_box(cell));
            const Index first = medium.grid.at(tile.in_box(cell)) - tile.origin[axis] * medium.grid.stride[axis];
            FLUXMARCH_KEEP_LOOP
            for (int side = 0; side < 2; ++side) {
                spare_registers();
                const LineEnd<Law> end{medium, law, axis, line, first, side};
                const int distance = side == 0 ? below : above;
                if (distance < medium.grid.radius) {
                    fluxes.fill(end);
                }
                if (distance == 0) {
                    fluxes.book(end);
                }
            }
        });
    }
}

// In the order of the view. The face is counted along its axis, and the row along y from the column's first cell.
template <class Law>
FLUXMARCH_INLINE typename Law::Fluxes stored_boundary_flux(const TileTask& task, const AxisView<Law>& view,
                                                           const Column& column, int face, int row) {
    const Grid& grid = task.boundaries.medium.grid;
    const Triple<int>& first = column.first_cell;
    const Index line = grid.line_through(view.axis, task.tile.in_box({{first[0], first[1] + row, first[2]}}));
    const BoundaryFluxes& stored = task.boundaries.fluxes;
    const int layer = stored.layer_of(task.tile.origin[view.axis] + face, grid.cells[view.axis]);
    auto fluxes = view.law.template zeros<typename Law::Fluxes>();
    view.law.for_each_flux(
        [&](int number) { entry(fluxes, number) = *stored.at(layer, line, static_cast<int>(view.place(number))); });
    return fluxes;
}

}  // namespace fluxmarch
