// Tiles in space and time. A tile takes several stages, its levels, while its cells stay in cache.
//
// Each level's block lies a stencil radius behind the one before it. So all that it reads has been computed, and
// nothing that it overwrites is still needed: stages run in place, on the arrays that they would use one by one, and no
// cell is computed twice. A thread's slab shrinks from level to level, and the wedges that this leaves between slabs
// are filled afterwards. A periodic side is one more such seam.
#pragma once

#include <vector>

#include "kernels/cartesian/tiling.hpp"

namespace fluxmarch {

// A tile along one axis. On a periodic axis its end may pass the last cell, and goes on at the first.
struct Band {
    Index begin;
    Index end;
    // How far each moves in a level.
    Index begin_slope;
    Index end_slope;
};

struct TileShape {
    // Along an axis that it covers whole, a tile does not lean.
    Triple<Index> size;
    int depth;
};

class TimeTiles {
public:
    // The depth is cut to what the slabs leave room for.
    TimeTiles(const Grid& grid, int radius, const TileShape& shape, Index threads)
        : grid_(grid), last_axis_(grid.dimension - 1), depth_(shape.depth) {
        // Along x the lean keeps vectors aligned.
        const Triple<Index> lean{{max<Index>(cells_of_a_cache_line / 2, radius), radius, radius}};
        const Index thinnest = grid.cells[last_axis_] / threads - (last_axis_ == 0 ? cells_of_a_cache_line : 0);
        depth_ = static_cast<int>(min<Index>(depth_, thinnest / (2 * lean[last_axis_])));
        for (int axis = 0; axis < last_axis_; ++axis) {
            const Index seam = grid.periodic[axis] ? lean[axis] : 0;
            across_[axis] = cut({0, grid.cells[axis], seam, seam}, shape.size[axis], lean[axis]);
            if (across_[axis].size() == 1) {
                across_[axis] = {{0, grid.cells[axis], 0, 0}};
            }
        }
        for (Index thread = 0; thread < threads; ++thread) {
            const Block slab = slab_of(grid, grid.all(), thread, threads);
            const Index end = slab.end[last_axis_];
            const Index lower_seam = thread > 0 || grid.periodic[last_axis_] ? lean[last_axis_] : 0;
            const Index upper_seam = thread + 1 < threads || grid.periodic[last_axis_] ? lean[last_axis_] : 0;
            slabs_.push_back(
                cut({slab.begin[last_axis_], end, lower_seam, -upper_seam}, shape.size[last_axis_], lean[last_axis_]));
            seams_.push_back({{end, end, -upper_seam, upper_seam}});
        }
    }

    int depth() const { return depth_; }
    Index threads() const { return static_cast<Index>(slabs_.size()); }

    // A column is a row of tiles along the last axis. No column depends on a later one.
    Index columns() const { return static_cast<Index>(across_[0].size() * across_[1].size()); }

    // Calls visit(level, block) for one column of a thread's slab or seam. All slabs must be done before any seam.
    template <class Visit>
    void walk(Index thread, bool is_seam, Index column, int levels, const Visit& visit) const {
        const auto rows = static_cast<Index>(across_[1].size());
        Triple<Band> tile{{across_[0].data()[column / rows], across_[1].data()[column % rows], flat}};
        for (const Band& last : (is_seam ? seams_ : slabs_)[static_cast<std::size_t>(thread)]) {
            tile[last_axis_] = last;
            for (int level = 0; level < levels; ++level) {
                unwrap<0>(block_at(tile, level), [&](const Block& block) { visit(level, block); });
            }
        }
    }

private:
    static constexpr Band flat{0, 1, 0, 0};

    // No cut ever comes within `lean` of either end, so one block holds all the cells near a boundary.
    std::vector<Band> cut(Band rest, Index size, Index lean) const {
        std::vector<Band> bands;
        const Index first_size = max(size, depth_ * (lean + rest.begin_slope));
        for (Index end = rest.begin + first_size; end + max(size / 2, lean) <= rest.end; end += size) {
            bands.push_back({rest.begin, end, rest.begin_slope, -lean});
            rest.begin = end;
            rest.begin_slope = -lean;
        }
        bands.push_back(rest);
        return bands;
    }

    static Block block_at(const Triple<Band>& tile, int level) {
        Block block;
        for (int axis = 0; axis < 3; ++axis) {
            block.begin[axis] = tile[axis].begin + level * tile[axis].begin_slope;
            block.end[axis] = tile[axis].end + level * tile[axis].end_slope;
        }
        return block;
    }

    template <int Axis, class Visit>
    void unwrap(Block block, const Visit& visit) const {
        if constexpr (Axis == 3) {
            if (!block.is_empty()) {
                visit(block);
            }
        } else {
            const Index cells = grid_.cells[Axis];
            for (; block.end[Axis] > 0; block.begin[Axis] -= cells, block.end[Axis] -= cells) {
                unwrap<Axis + 1>(block.cut(Axis, 0, cells), visit);
            }
        }
    }

    Grid grid_;
    int last_axis_;
    int depth_;
    // The axes before the last.
    Array<std::vector<Band>, 2> across_{{{flat}, {flat}}};
    std::vector<std::vector<Band>> slabs_;
    std::vector<std::vector<Band>> seams_;
};

}  // namespace fluxmarch
