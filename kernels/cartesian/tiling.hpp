// How CPU threads share a grid in one stage, and the tiles that keep a row's neighbours in cache.
#pragma once

#include "kernels/state/grid.hpp"

namespace fluxmarch {

constexpr Index cells_of_a_cache_line = 64 / static_cast<Index>(sizeof(Real));

inline Index slab_count(const Executor& executor, const Grid& grid, const Block& block) {
    return min(useful_threads(executor, {block.cell_count(), 1}), block.extent()[grid.dimension - 1]);
}

// A thread takes a slab across the last axis. Threads part a 1-D grid only between cache lines.
inline Block slab_of(const Grid& grid, const Block& block, Index thread, Index threads) {
    const int axis = grid.dimension - 1;
    const Index unit = axis == 0 ? cells_of_a_cache_line : 1;
    const Index slices = divide_up(block.extent()[axis], unit);
    const auto edge = [&](Index slab) { return block.begin[axis] + slices * slab / threads * unit; };
    return block.cut(axis, edge(thread), edge(thread + 1));
}

// A tile runs the whole length of the last axis.
struct Tiling {
    // Its rows, and in 3-D its planes, have at most about these sizes.
    Tiling(const Grid& grid, Index row_bytes, Index plane_bytes) {
        constexpr auto real = static_cast<Index>(sizeof(Real));
        const Index across = divide_up(grid.cells[0] * real, row_bytes);
        width = divide_up(divide_up(grid.cells[0], across), cells_of_a_cache_line) * cells_of_a_cache_line;
        const Index down = grid.dimension == 3 ? divide_up(grid.cells[1] * width * real, plane_bytes) : 1;
        height = divide_up(grid.cells[1], down);
    }

    template <class Visit>
    void for_each_tile(const Block& block, const Visit& visit) const {
        for (Index j = block.begin[1]; j < block.end[1]; j += height) {
            for (Index i = block.begin[0]; i < block.end[0]; i += width) {
                visit(block.cut(0, i, i + width).cut(1, j, j + height));
            }
        }
    }

    Index width;
    Index height;
};

}  // namespace fluxmarch
