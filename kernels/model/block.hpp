#pragma once
// A range of cells along each axis. On an unstructured mesh all cells lie along x.
#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// Cells are numbered with x fastest.
inline Index number_in(const Triple<Index>& extent, const Triple<Index>& cell) {
    return cell[0] + extent[0] * (cell[1] + extent[1] * cell[2]);
}

// The cells from `begin` up to `end`.
struct Block {
    Triple<Index> begin{};
    Triple<Index> end{};

    static Block row(Index first, Index last) { return {{{first, 0, 0}}, {{last, 1, 1}}}; }

    bool is_empty() const { return begin[0] >= end[0] || begin[1] >= end[1] || begin[2] >= end[2]; }

    FLUXMARCH_INLINE Triple<Index> extent() const {
        return {{max<Index>(end[0] - begin[0], 0), max<Index>(end[1] - begin[1], 0), max<Index>(end[2] - begin[2], 0)}};
    }

    Index cell_count() const { return product(extent()); }

    FLUXMARCH_INLINE bool holds(const Triple<Index>& cell) const {
        return cell[0] >= begin[0] && cell[0] < end[0] && cell[1] >= begin[1] && cell[1] < end[1] &&
               cell[2] >= begin[2] && cell[2] < end[2];
    }

    // From a place that counts from the block's first cell.
    FLUXMARCH_INLINE Triple<Index> cell(const Triple<Index>& place) const {
        return {{begin[0] + place[0], begin[1] + place[1], begin[2] + place[2]}};
    }

    // The part whose places along one axis lie in [low, high).
    Block cut(int axis, Index low, Index high) const {
        Block part = *this;
        part.begin[axis] = max(begin[axis], low);
        part.end[axis] = min(end[axis], high);
        return part;
    }

    Block within(Block other) const {
        for (int axis = 0; axis < 3; ++axis) {
            other = other.cut(axis, begin[axis], end[axis]);
        }
        return other;
    }

    // Moves out the sides that are not those of `bounds`, or moves them in if `layers` is negative.
    Block grown(Index layers, const Block& bounds) const {
        Block result = *this;
        for (int axis = 0; axis < 3; ++axis) {
            result.begin[axis] -= begin[axis] != bounds.begin[axis] ? layers : 0;
            result.end[axis] += end[axis] != bounds.end[axis] ? layers : 0;
        }
        return result.within(bounds);
    }

    static constexpr int most_blocks_around = 6;

    // Calls visit(block) for blocks that cover what lies outside `hole`.
    template <class Visit>
    void for_each_around(const Block& hole, const Visit& visit) const {
        if (within(hole).is_empty()) {
            if (!is_empty()) {
                visit(*this);
            }
            return;
        }
        Block rest = *this;
        for (int axis = 2; axis >= 0; --axis) {
            for (const Block& side :
                 {rest.cut(axis, begin[axis], hole.begin[axis]), rest.cut(axis, hole.end[axis], end[axis])}) {
                if (!side.is_empty()) {
                    visit(side);
                }
            }
            rest = rest.cut(axis, hole.begin[axis], hole.end[axis]);
        }
    }

    // Calls visit(first cell) for each row along x.
    template <class Visit>
    void for_each_row(const Visit& visit) const {
        for (Index k = begin[2]; k < end[2]; ++k) {
            for (Index j = begin[1]; j < end[1]; ++j) {
                visit(Triple<Index>{{begin[0], j, k}});
            }
        }
    }

    template <class Visit>
    void for_each_cell(const Visit& visit) const {
        for_each_row([&](Triple<Index> cell) {
            for (; cell[0] < end[0]; ++cell[0]) {
                visit(cell);
            }
        });
    }

    int row_length() const { return static_cast<int>(end[0] - begin[0]); }
};

}  // namespace fluxmarch
