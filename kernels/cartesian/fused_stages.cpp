#include "kernels/cartesian/fused_stages.hpp"

#include "kernels/cartesian/ghosts.hpp"
#include "kernels/cartesian/time_tiles.hpp"

namespace fluxmarch {
namespace {

class FusedStages final : public StageQueue {
public:
    FusedStages(const Executor& executor, const Problem& problem, const Grid& grid, TimeTiles tiles,
                const StageParts& parts)
        : executor_(executor),
          halo_(parts.halo),
          conversion_(parts.conversion),
          groups_(problem.group_count()),
          grid_(grid),
          tiles_(std::move(tiles)),
          boundary_values_(executor, "waiting boundaries",
                           grid.has_boundaries() && problem.patches_change(&FieldCondition::value)
                               ? 2 * grid.line_count() * problem.field_count() * tiles_.depth()
                               : 0) {
        levels_.reserve(static_cast<std::size_t>(tiles_.depth()) * static_cast<std::size_t>(groups_));
    }

    bool is_empty() const override { return levels_.empty(); }
    bool is_full() const override { return level_count() == tiles_.depth(); }

    void push(const StageKernels& kernels, const BoundaryPass& boundaries, const SweepPass& sweep,
              Real* primitives) override {
        levels_.push_back({&kernels, boundaries, kernels.sweep->plan(sweep), primitives});
        if (!boundary_values_.empty()) {
            const Index values = 2 * grid_.line_count() * sweep.medium.fields;
            Real* const kept = boundary_values_.data() + (levels_.count() - 1) * values;
            std::copy_n(boundaries.medium.boundaries.value, values, kept);
            levels_.back().boundaries.medium.boundaries.value = kept;
        }
    }

    void run() override {
        if (halo_ != nullptr) {
            walk_tiles("early slabs", Phase::early);
            halo_->receive();
            for (int group = 0; group < groups_; ++group) {
                const SweepPass& first = levels_[group].sweep.pass;
                grid_.all().for_each_around(grid_.owned, [&](const Block& block) {
                    complete(block, first.update.state, first.medium.q, first.medium.arrays, true);
                });
            }
        }
        walk_tiles("fused slabs", Phase::slabs);
        walk_tiles("fused seams", Phase::seams);
        if (halo_ != nullptr) {
            halo_->send(levels_[levels_.count() - groups_].sweep.pass.update.result);
        }
        levels_.clear();
    }

private:
    struct Level {
        const StageKernels* kernels;
        BoundaryPass boundaries;
        PlannedSweep sweep;
        Real* primitives;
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
            // Groups do not depend on one another here, so each has the cache to itself.
            for (int group = 0; group < stages->groups_; ++group) {
                for (Index column = 0; column < columns; ++column) {
                    const auto take_tile = [&](int level, const Block& tile) {
                        stages->for_each_block(phase, column, level, tile, [&](const Block& block) {
                            peak = max(stages->take(level, group, block, thread), peak);
                        });
                    };
                    stages->tiles_.walk(thread, phase == Phase::seams, column, stages->level_count(), take_tile);
                }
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

    int level_count() const { return levels_.count() / groups_; }

    bool touches_side(const Block& block) const {
        bool touches = false;
        for (int axis = 0; axis < grid_.dimension; ++axis) {
            touches = touches || block.begin[axis] < grid_.radius || block.end[axis] > grid_.cells[axis] - grid_.radius;
        }
        return touches;
    }

    Real take(int number, int group, const Block& block, Index thread) const {
        const Level& level = levels_[number * groups_ + group];
        const SweepPass& pass = level.sweep.pass;
        const bool is_at_side = touches_side(block);
        if (is_at_side && grid_.has_boundaries()) {
            level.kernels->boundaries->prepare_block(level.boundaries, block);
        }
        const Real peak = level.kernels->sweep->sweep(level.sweep, block, thread,
                                                      pass.peak != nullptr && number + 1 == level_count());
        complete(block, pass.update.result, conversion_ != nullptr ? level.primitives : pass.update.result,
                 pass.medium.arrays, is_at_side);
        return peak;
    }

    // Makes a block of a new state ready for the next stage.
    void complete(const Block& block, const Real* state, Real* q, int arrays, bool is_at_side) const {
        if (conversion_ != nullptr) {
            conversion_->to_primitive_in(block, state, q);
        }
        if (is_at_side) {
            wrap_ghosts(grid_, block, q, arrays);
        }
    }

    Executor executor_;
    Halo* halo_;
    const Conversion* conversion_;
    int groups_;
    Grid grid_;
    TimeTiles tiles_;
    // Level after level, with all groups in each.
    List<Level> levels_;
    // Each level's own, where they change in time.
    DeviceArray<Real> boundary_values_;
};

// A folded block fills half of the second cache, in its two arrays. Long rows matter more than the first cache does.
// Rows of fluxes start each block with one more row and plane, so their blocks are thicker.
TileShape shape_for(const Executor& executor, const Grid& grid, int fields, bool folds) {
    constexpr int depth = 32;
    const Index cells = executor.cache_bytes / 4 / static_cast<Index>(sizeof(Real)) / fields;
    const Index width = max(cells / 8, cells_of_a_cache_line);
    const Index planes = grid.dimension == 3 ? 2 : 1;
    const Index rows = divide_up(cells, min(width, grid.cells[0]) * planes * rows_of_a_column) * rows_of_a_column;
    return folds ? TileShape{{{width, rows, planes}}, depth} : TileShape{{{width, 2 * rows, 8 * planes}}, depth};
}

}  // namespace

std::unique_ptr<StageQueue> make_fused_stages(const Executor& executor, const Problem& problem, const Medium& medium,
                                              const CpuSweep& sweep, const StageParts& parts) {
    Halo* const halo = parts.halo;
    const Grid& grid = medium.grid;
    const int radius = grid.radius;
    const Index cells = product(grid.cells);
    // Threads or ranks that meet only once for many stages gain even where the grid fits in cache.
    const Index threads = slab_count(executor, grid, grid.all());
    const bool pays = cells * problem.field_count() * static_cast<Index>(sizeof(Real)) > executor.cache_bytes / 2 ||
                      threads > 1 || halo != nullptr;
    TileShape shape = shape_for(executor, grid, medium.is_uniform() || !sweep.has_one_loop(medium) ? medium.fields : 2,
                                sweep.has_one_loop(medium));
    if (problem.patches_change(&FieldCondition::value)) {
        // The levels' copies of the boundaries' values may take as much memory as one state.
        shape.depth = static_cast<int>(min<Index>(shape.depth, grid.size / (2 * grid.line_count())));
    }
    shape.depth = pays && grid.is_at_least(Index{2} * radius) ? TimeTiles(grid, radius, shape, threads).depth() : 0;
    if (halo != nullptr) {
        // All ranks exchange together, and only between steps, since only a step's last state is sent.
        const Part& part = halo->part();
        const int stages = max(problem.most_stages(), 1);
        shape.depth = static_cast<int>(-part.exchange->largest(-min(shape.depth, part.depth))) / stages * stages;
    }
    if (shape.depth < 2) {
        return nullptr;
    }
    return std::make_unique<FusedStages>(executor, problem, grid, TimeTiles(grid, radius, shape, threads), parts);
}

}  // namespace fluxmarch
