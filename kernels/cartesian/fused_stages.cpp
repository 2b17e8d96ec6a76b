#include "kernels/cartesian/fused_stages.hpp"

#include "kernels/cartesian/ghosts.hpp"
#include "kernels/cartesian/time_tiles.hpp"

namespace fluxmarch {
namespace {

class FusedStages final : public StageQueue {
public:
    FusedStages(const Executor& executor, const Problem& problem, const Grid& grid, const CpuSweep& sweep,
                TimeTiles tiles, Halo* halo)
        : executor_(executor),
          halo_(halo),
          equation_(problem.equation),
          scheme_(problem.scheme),
          grid_(grid),
          sweep_(sweep),
          tiles_(std::move(tiles)),
          boundary_values_(executor, "waiting boundaries",
                           grid.has_boundaries() && problem.patches_change(&Patch::value)
                               ? 2 * grid.line_count() * tiles_.depth()
                               : 0) {
        levels_.reserve(static_cast<std::size_t>(tiles_.depth()));
    }

    bool is_empty() const override { return levels_.empty(); }
    bool is_full() const override { return level_count() == tiles_.depth(); }

    void push(const BoundaryPass& boundaries, const SweepPass& sweep) override {
        levels_.push_back({boundaries, sweep_.plan(sweep)});
        if (!boundary_values_.empty()) {
            const Index faces = 2 * grid_.line_count();
            Real* const kept = boundary_values_.data() + (level_count() - 1) * faces;
            std::copy_n(boundaries.medium.boundaries.value, faces, kept);
            levels_.back().boundaries.medium.boundaries.value = kept;
        }
    }

    void run() override {
        if (halo_ != nullptr) {
            walk_tiles("early slabs", Phase::early);
            halo_->receive();
            const SweepPass& first = levels_.front().sweep.pass;
            grid_.all().for_each_around(
                grid_.owned, [&](const Block& block) { wrap_ghosts(grid_, grid_.radius, block, first.medium.q); });
        }
        walk_tiles("fused slabs", Phase::slabs);
        walk_tiles("fused seams", Phase::seams);
        if (halo_ != nullptr) {
            halo_->send(levels_.back().sweep.pass.update.result);
        }
        levels_.clear();
    }

private:
    struct Level {
        BoundaryPass boundaries;
        PlannedSweep sweep;
    };

    // While a halo travels, the first columns of the slabs take the cells that have nothing to do with it. More columns
    // would leave the threads at a cut idle for long, and then the others.
    enum class Phase { early, slabs, seams };

    Index early_columns() const { return halo_ != nullptr ? divide_up(tiles_.columns(), 4) : 0; }

    struct Walk {
        const FusedStages* stages;
        Phase phase;
        Real peak_so_far;

        Real operator()(Index thread) const {
            Real peak = peak_so_far;
            const Index columns = phase == Phase::early ? stages->early_columns() : stages->tiles_.columns();
            for (Index column = 0; column < columns; ++column) {
                stages->tiles_.walk(thread, phase == Phase::seams, column, stages->level_count(),
                                    [&](int level, const Block& tile) {
                                        stages->for_each_block(phase, column, level, tile, [&](const Block& block) {
                                            peak = max(stages->take(level, block, thread), peak);
                                        });
                                    });
            }
            return peak;
        }
    };

    void walk_tiles(const char* label, Phase phase) const {
        Real* const peak = levels_.back().sweep.pass.peak;
        const bool is_first = phase == (halo_ != nullptr ? Phase::early : Phase::slabs);
        for_each_finding<true>(executor_, label, {tiles_.threads(), product(grid_.cells)},
                               Walk{this, phase, peak != nullptr && !is_first ? *peak : 0}, peak);
    }

    // A level takes only as much of the halo as the last level's owned cells depend on.
    template <class Visit>
    void for_each_block(Phase phase, Index column, Index level, Block tile, const Visit& visit) const {
        if (halo_ == nullptr) {
            visit(tile);
            return;
        }
        const Index depth = halo_->part().depth;
        const bool is_early = phase != Phase::seams && column < early_columns();
        const Block early = is_early ? grid_.owned.grown(-(depth + level) * grid_.radius, grid_.all()) : Block{};
        tile = tile.within(
            phase == Phase::early ? early : grid_.owned.grown((level_count() - 1 - level) * grid_.radius, grid_.all()));
        tile.for_each_around(phase == Phase::early ? Block{} : early, visit);
    }

    int level_count() const { return static_cast<int>(levels_.size()); }

    bool touches_side(const Block& block, int radius) const {
        bool touches = false;
        for (int axis = 0; axis < grid_.dimension; ++axis) {
            touches = touches || block.begin[axis] < radius || block.end[axis] > grid_.cells[axis] - radius;
        }
        return touches;
    }

    Real take(int number, const Block& block, Index thread) const {
        const Level& level = levels_[static_cast<std::size_t>(number)];
        const SweepPass& pass = level.sweep.pass;
        const bool is_at_side = touches_side(block, pass.boundary_fluxes.radius);
        if (is_at_side && grid_.has_boundaries()) {
            prepare_block_boundaries(equation_, scheme_, level.boundaries, block);
        }
        const Real peak = sweep_.sweep(level.sweep, block, thread, pass.peak != nullptr && number + 1 == level_count());
        if (is_at_side) {
            wrap_ghosts(grid_, pass.boundary_fluxes.radius, block, pass.update.result);
        }
        return peak;
    }

    Executor executor_;
    Halo* halo_;
    EquationKind equation_;
    Scheme scheme_;
    Grid grid_;
    const CpuSweep& sweep_;
    TimeTiles tiles_;
    std::vector<Level> levels_;
    // Each level's own, where they change in time.
    DeviceArray<Real> boundary_values_;
};

// A folded block fills half of the second cache, in its two arrays. Long rows matter more than the first cache does.
// Rows of fluxes start each block with one more row and plane, so their blocks are thicker.
TileShape shape_for(const Executor& executor, const Grid& grid, bool folds) {
    constexpr int depth = 32;
    const Index cells = executor.cache_bytes / 4 / static_cast<Index>(sizeof(Real));
    const Index width = max(cells / 8, cells_of_a_cache_line);
    const Index planes = grid.dimension == 3 ? 2 : 1;
    const Index rows = divide_up(cells, min(width, grid.cells[0]) * planes * rows_of_a_column) * rows_of_a_column;
    return folds ? TileShape{{{width, rows, planes}}, depth} : TileShape{{{width, 2 * rows, 8 * planes}}, depth};
}

}  // namespace

std::unique_ptr<StageQueue> make_fused_stages(const Executor& executor, const Problem& problem, const Medium& medium,
                                              const CpuSweep& sweep, Halo* halo) {
    const Grid& grid = medium.grid;
    const int radius = stencil_radius(problem.scheme);
    const Index cells = product(grid.cells);
    // Threads or ranks that meet only once for many stages gain even where the grid fits in cache.
    const Index threads = slab_count(executor, grid, grid.all());
    const bool pays =
        cells * static_cast<Index>(sizeof(Real)) > executor.cache_bytes / 2 || threads > 1 || halo != nullptr;
    TileShape shape = shape_for(executor, grid, sweep.folds(medium));
    if (problem.patches_change(&Patch::value)) {
        // The levels' copies of the boundaries' values may take as much memory as one field.
        shape.depth = static_cast<int>(min<Index>(shape.depth, grid.size / (2 * grid.line_count())));
    }
    shape.depth = pays && grid.is_at_least(Index{2} * radius) ? TimeTiles(grid, radius, shape, threads).depth() : 0;
    if (halo != nullptr) {
        // All ranks exchange together, and only between steps, since only a step's last state is sent.
        const Part& part = halo->part();
        const int stages = max(problem.longest_integrator().stage_count, 1);
        shape.depth = static_cast<int>(-part.exchange->largest(-min(shape.depth, part.depth))) / stages * stages;
    }
    if (shape.depth < 2) {
        return nullptr;
    }
    return std::make_unique<FusedStages>(executor, problem, grid, sweep, TimeTiles(grid, radius, shape, threads), halo);
}

}  // namespace fluxmarch
