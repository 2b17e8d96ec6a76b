// The piece of a box that one team of a GPU's threads works on, and the ways to share it among them. Places count from
// the tile's first cell, in 32 bits.
#pragma once

#include "kernels/numerics/maths/state.hpp"
#include "kernels/portable/teams.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

struct TileBlock {
    Triple<int> begin;
    Triple<int> end;

    template <class Range>
    FLUXMARCH_INLINE static TileBlock from(const Range& range_along) {
        const ValueRange<int> x = range_along(0);
        const ValueRange<int> y = range_along(1);
        const ValueRange<int> z = range_along(2);
        return {{{x.lowest, y.lowest, z.lowest}}, {{x.highest, y.highest, z.highest}}};
    }

    FLUXMARCH_INLINE int extent(int axis) const { return max(along(axis, end) - along(axis, begin), 0); }

    FLUXMARCH_INLINE TileBlock within(const TileBlock& other) const {
        return from([&](int axis) {
            return ValueRange<int>{max(begin[axis], other.begin[axis]), min(end[axis], other.end[axis])};
        });
    }

    FLUXMARCH_INLINE TileBlock grown(int layers, int dimension) const {
        return from([&](int axis) {
            const int margin = axis < dimension ? layers : 0;
            return ValueRange<int>{begin[axis] - margin, end[axis] + margin};
        });
    }

    FLUXMARCH_INLINE bool holds(const Triple<int>& cell) const {
        return cell[0] >= begin[0] && cell[0] < end[0] && cell[1] >= begin[1] && cell[1] < end[1] &&
               cell[2] >= begin[2] && cell[2] < end[2];
    }

    // Calls visit(cell) for every `step`-th cell from the `first`. It is for the few cells at boundaries.
    template <class Visit>
    FLUXMARCH_INLINE void for_each_cell(int first, int step, const Visit& visit) const {
        const int width = extent(0);
        const int height = extent(1);
        FLUXMARCH_KEEP_LOOP
        for (int number = first; number < width * height * extent(2); number += step) {
            spare_registers();
            const int row = number / width;
            visit(Triple<int>{{begin[0] + number % width, begin[1] + row % height, begin[2] + row / height}});
        }
    }
};

struct Tile {
    // No team looks this far beyond its tile.
    static constexpr int margin = 16;

    Triple<Index> origin;
    // Of that cell, in the grid's arrays.
    Index first;
    Triple<int> extent;
    // The cells that touch no boundary, as far as the margin.
    TileBlock inner;
    // The fewest cells between the tile and a boundary, up to the margin.
    int clearance;

    FLUXMARCH_INLINE static Tile of(const Grid& grid, const Block& block) {
        Tile tile{block.begin, grid.at(block.begin), {}, {}, margin};
        FLUXMARCH_UNROLL
        for (int axis = 0; axis < 3; ++axis) {
            const bool has_sides = axis < grid.dimension && !grid.periodic[axis];
            const int below = has_sides ? static_cast<int>(min<Index>(block.begin[axis], margin)) : margin;
            const int above =
                has_sides ? static_cast<int>(min<Index>(grid.cells[axis] - block.end[axis], margin)) : margin;
            tile.extent[axis] = static_cast<int>(block.end[axis] - block.begin[axis]);
            tile.inner.begin[axis] = 1 - below;
            tile.inner.end[axis] = tile.extent[axis] + above - 1;
            tile.clearance = min(tile.clearance, min(below, above));
        }
        return tile;
    }

    FLUXMARCH_INLINE TileBlock cells() const { return {{}, extent}; }
    FLUXMARCH_INLINE Triple<Index> in_box(const Triple<int>& cell) const {
        return {{origin[0] + cell[0], origin[1] + cell[1], origin[2] + cell[2]}};
    }
};

// Calls visit(cell) for the cells of a block that touch a boundary.
template <class Team, class Visit>
FLUXMARCH_INLINE void for_each_boundary_cell(const Team& team, const Tile& tile, const TileBlock& block, int dimension,
                                             const Visit& visit) {
    // A side of a 2-D tile is work for one warp.
    const bool is_by_warps = dimension < 3;
    FLUXMARCH_KEEP_LOOP
    for (int side = is_by_warps ? team.warp : 0; side < 2 * dimension; side += is_by_warps ? Team::warps : 1) {
        spare_registers();
        const TileBlock slab = TileBlock::from([&](int axis) {
            const int low = clamp(tile.inner.begin[axis], block.begin[axis], block.end[axis]);
            const int high = clamp(tile.inner.end[axis], low, block.end[axis]);
            if (axis != side / 2) {
                return axis < side / 2 ? ValueRange<int>{low, high}
                                       : ValueRange<int>{block.begin[axis], block.end[axis]};
            }
            return side % 2 == 0 ? ValueRange<int>{block.begin[axis], low} : ValueRange<int>{high, block.end[axis]};
        });
        slab.for_each_cell(is_by_warps ? team.lane : team.thread(), is_by_warps ? warp_size : Team::threads, visit);
    }
}

// What a lane marches along. The lanes of a warp lie side by side along x, and those at both ends only serve the
// others.
struct Column {
    Warp warp;
    Triple<int> first_cell;
    // Counted from the first lane that has a column of the block.
    int place;
    int width;

    FLUXMARCH_INLINE bool is_in_block() const { return place >= 0 && place < width; }
    // Whether the face on its left is one of the block's.
    FLUXMARCH_INLINE bool has_face() const { return place >= 0 && place <= width; }

    // As Warp::beside, for the first entries of a state or a flux.
    template <class Values>
    FLUXMARCH_INLINE Values beside(int offset, Values values, int count) const {
        FLUXMARCH_UNROLL
        for (int number = 0; number < count; ++number) {
            entry(values, number) = warp.beside(offset, entry(values, number));
        }
        return values;
    }
};

// Calls visit(column) for the columns of a block along y or z. In 1-D the axis is 0, and a column is one cell.
template <class Team, class Visit>
FLUXMARCH_INLINE void for_each_column(const Team& team, const TileBlock& block, int axis, int halo,
                                      const Visit& visit) {
    const int most_width = warp_size - 2 * halo;
    const int strips = (block.extent(0) + most_width - 1) / most_width;
    const int count = block.extent(axis) > 0 ? strips * block.extent(axis == 2 ? 1 : 2) : 0;
    FLUXMARCH_KEEP_LOOP
    for (int number = team.warp; number < count; number += Team::warps) {
        spare_registers();
        const int layer = number / strips;
        const int left = block.begin[0] + (number - layer * strips) * most_width;
        const int width = min(most_width, block.end[0] - left);
        const int place = team.lane - halo;
        if (place < width + halo) {
            visit(Column{
                Warp(width + 2 * halo),
                {{left + place, block.begin[1] + (axis == 2 ? layer : 0), block.begin[2] + (axis == 2 ? 0 : layer)}},
                place,
                width});
        }
    }
}

// The indices of cells along an axis. Past a side they go on at the opposite one, so there are no ghost cells to fill.
// Where that side is a boundary, they give values that are sound and unused.
class CellWalk {
public:
    // It starts `lead` cells before the given one.
    FLUXMARCH_INLINE CellWalk(const Grid& grid, Triple<Index> cell, int axis, int lead) : grid_(grid), axis_(axis) {
        FLUXMARCH_UNROLL
        for (int other = 0; other < 3; ++other) {
            cell[other] = wrapped(cell[other] - (other == axis ? lead : 0), grid.cells[other]);
        }
        at_ = grid.at(cell);
        to_side_ = capped(grid.cells[axis] - along(axis, cell));
    }

    // The caller has the stride at hand.
    FLUXMARCH_INLINE Index next(Index stride) {
        const Index present = at_;
        at_ += stride;
        if (--to_side_ == 0) {
            spare_registers();
            at_ -= grid_.cells[axis_] * stride;
            to_side_ = capped(grid_.cells[axis_]);
        }
        return present;
    }

    FLUXMARCH_INLINE static Index wrapped(Index place, Index count) {
        FLUXMARCH_KEEP_LOOP
        while (static_cast<std::uint64_t>(place) >= static_cast<std::uint64_t>(count)) {
            place += place < 0 ? count : -count;
        }
        return place;
    }

private:
    // No walk is that long.
    FLUXMARCH_INLINE static int capped(Index cells) { return static_cast<int>(min<Index>(cells, 1 << 30)); }

    const Grid& grid_;
    int axis_;
    Index at_;
    int to_side_;
};

}  // namespace fluxmarch
