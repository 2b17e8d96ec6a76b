// How CPU threads share a grid, and the tiles that each walks so that a row's neighbours are still in cache.
#pragma once

#include "kernels/fields/grid.hpp"

namespace fluxmarch {

class Tiling {
public:
    static constexpr Index cache_line = 64 / static_cast<Index>(sizeof(Real));

    // A tile runs the whole length of the last axis. Its rows, and in 3-D its planes, have at most these sizes.
    Tiling(const Executor& executor, const Grid& grid, Index row_bytes, Index plane_bytes)
        : cells_(grid.cells), last_axis_(grid.dimension - 1) {
        constexpr auto real = static_cast<Index>(sizeof(Real));
        width_ = divide_up(divide_up(cells_[0], divide_up(cells_[0], row_bytes / real)), cache_line) * cache_line;
        height_ =
            grid.dimension == 3 ? divide_up(cells_[1], divide_up(cells_[1] * width_, plane_bytes / real)) : cells_[1];
        const Index slices = divide_up(cells_[last_axis_], slice());
        threads_ = useful_threads(executor, {slices, divide_up(product(cells_), slices)});
    }

    Index width() const { return width_; }
    Index height() const { return height_; }
    Index threads() const { return threads_; }
    Work work() const { return {threads_, product(cells_)}; }

    // The largest of visit(begin, end) over a thread's tiles. Each thread takes a slab across the last axis.
    template <class Visit>
    Real largest_over_tiles(Index thread, const Visit& visit) const {
        const Index slices = divide_up(cells_[last_axis_], slice());
        Triple<Index> begin{};
        Triple<Index> end = cells_;
        begin[last_axis_] = slices * thread / threads_ * slice();
        end[last_axis_] = min(slices * (thread + 1) / threads_ * slice(), end[last_axis_]);
        Real largest = 0;
        for (Index j = begin[1]; j < end[1]; j += height_) {
            for (Index i = begin[0]; i < end[0]; i += width_) {
                const Triple<Index> tile_end{{min(i + width_, end[0]), min(j + height_, end[1]), end[2]}};
                largest = max(visit(Triple<Index>{{i, j, begin[2]}}, tile_end), largest);
            }
        }
        return largest;
    }

private:
    // Threads part a 1-D grid only between tiles.
    Index slice() const { return last_axis_ == 0 ? width_ : 1; }

    Triple<Index> cells_;
    int last_axis_;
    Index width_;
    Index height_;
    Index threads_;
};

}  // namespace fluxmarch
