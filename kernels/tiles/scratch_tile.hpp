// One field of a tile, with a halo, in a team's scratch memory.
#pragma once

#include "kernels/tiles/launch.hpp"

namespace fluxmarch {

template <int Dimension>
class ScratchTile {
public:
    using Team = fluxmarch::Team<8>;

    // In 3-D, the halo of a chain would be most of the tile.
    static constexpr bool chains = Dimension < 3;
    static constexpr int halo = chains ? longest_chain : 1;
    // The buffers fill the scratch memory that any GPU gives a team.
    static constexpr int pitch = Dimension == 1 ? 2816 : (Dimension == 2 ? 2 * warp_size : warp_size);
    static constexpr int rows = Dimension == 1 ? 1 : (Dimension == 2 ? 44 : 18);
    static constexpr int planes = Dimension == 3 ? 10 : 1;
    // The most cells of a thread's piece of a column.
    static constexpr int piece = Dimension == 2 ? rows * pitch / Team::threads : rows;

    static Triple<int> most_extent() {
        return {{pitch - 2 * halo, Dimension > 1 ? rows - 2 * halo : 1, Dimension > 2 ? planes - 2 * halo : 1}};
    }

    FLUXMARCH_INLINE static constexpr int stride(int axis) {
        return axis == 0 ? 1 : (axis == 1 ? pitch : pitch * rows);
    }

    // Stages go to and fro between two buffers.
    FLUXMARCH_INLINE static Real* cell_before(int stage, const Triple<int>& cell) {
        int place = (stage & 1) * buffer_size;
        FLUXMARCH_UNROLL
        for (int axis = 0; axis < Dimension; ++axis) {
            place += (cell[axis] + halo) * stride(axis);
        }
        FLUXMARCH_ON_DEVICE(asm("" : "+r"(place)));
        return Team::template scratch<Array<Real, (chains ? 2 : 1) * buffer_size>>().items + place;
    }

    // A cell's index in the grid's arrays is that of its column and an offset in bytes for its row. A halo may reach
    // across a periodic side.
    FLUXMARCH_INLINE static Index column_index(const Grid& grid, const Tile& tile, const Triple<int>& cell) {
        return grid.at({{CellWalk::wrapped(tile.origin[0] + cell[0], grid.cells[0]), 0,
                         Dimension > 2 ? CellWalk::wrapped(tile.origin[2] + cell[2], grid.cells[2]) : 0}});
    }
    FLUXMARCH_INLINE static Index* row_offsets(int first_row) {
        Index* first = Team::template scratch<Array<Index, rows>>().items + (first_row + halo);
#ifdef __CUDA_ARCH__
        // As in RowsInBytes.
        auto address = static_cast<unsigned>(__cvta_generic_to_shared(first));
        asm("" : "+r"(address));
        first = static_cast<Index*>(__cvta_shared_to_generic(address));
#endif
        return first;
    }

    // The one along x that a thread of a 2-D tile keeps through all stages.
    FLUXMARCH_INLINE static int own_column(const Team& team) { return (team.warp & 1) * warp_size + team.lane - halo; }

    // Calls visit(first cell, number of rows) for this thread's pieces of a block's columns along y.
    template <class Visit>
    FLUXMARCH_INLINE static void for_each_piece(const Team& team, const TileBlock& block, const Visit& visit) {
        if constexpr (Dimension == 1) {
            FLUXMARCH_KEEP_LOOP
            for (int x = block.begin[0] + team.thread(); x < block.end[0]; x += Team::threads) {
                visit(Triple<int>{{x, 0, 0}}, 1);
            }
        } else if constexpr (Dimension == 2) {
            static_assert(Team::warps == 8);
            const int height = (block.end[1] - block.begin[1] + 3) >> 2;
            const int x = own_column(team);
            const int y = block.begin[1] + (team.warp >> 1) * height;
            if (x >= block.begin[0] && x < block.end[0] && y < block.end[1] && height > 0) {
                visit(Triple<int>{{x, y, 0}}, min(height, block.end[1] - y));
            }
        } else {
            const int x = block.begin[0] + team.lane;
            FLUXMARCH_KEEP_LOOP
            for (int z = block.begin[2] + team.warp; z < block.end[2] && x < block.end[0] && block.extent(1) > 0;
                 z += Team::warps) {
                visit(Triple<int>{{x, block.begin[1], z}}, block.extent(1));
            }
        }
    }

    // Fills the buffer before stage 0. It takes whole columns, so that a thread's loads are all under way at once.
    FLUXMARCH_INLINE static void load(const Team& team, const TileTask& task, TileBlock block) {
        const Medium& medium = task.boundaries.medium;
        const int last_row = block.end[1] - 1;
        if constexpr (Dimension > 1) {
            if (const int row = team.thread() - halo; row < rows - halo) {
                const Index needed = task.tile.origin[1] + clamp(row, block.begin[1], last_row);
                *row_offsets(row) =
                    CellWalk::wrapped(needed, medium.grid.cells[1]) * medium.grid.stride[1] * Index{sizeof(Real)};
            }
            Team::meet();
            block.begin[1] = -halo;
            block.end[1] = rows - halo;
        }
        for_each_piece(team, block, [&](const Triple<int>& first, int /*count*/) {
            if (first[1] > last_row) {
                return;
            }
            const RowsInBytes column(medium.q + column_index(medium.grid, task.tile, first));
            const Index* const offsets = row_offsets(first[1]);
            Array<Real, piece> values{};
            FLUXMARCH_UNROLL
            for (int row = 0; row < piece; ++row) {
                values[row] = *column[Dimension > 1 ? offsets[row] : 0];
            }
            FLUXMARCH_UNROLL
            for (int row = 0; row < piece; ++row) {
                cell_before(0, first)[row * pitch] = values[row];
            }
        });
    }

private:
    static constexpr int buffer_size = pitch * rows * planes;
};

}  // namespace fluxmarch
