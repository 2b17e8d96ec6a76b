#include "kernels/cartesian/cpu_sweep.hpp"

#include "kernels/cartesian/boundary_cells.hpp"
#include "kernels/cartesian/linear_rows.hpp"

namespace fluxmarch {
namespace {

struct SlabKernel {
    const CpuSweep* sweep;
    const PlannedSweep* planned;
    Tiling tiling;
    Index threads;

    Real operator()(Index thread) const {
        const bool finds_peak = planned->pass.peak != nullptr;
        const int last_axis = planned->pass.medium.grid.dimension - 1;
        Real peak = 0;
        tiling.for_each_tile(
            slab_of(planned->pass.medium.grid, planned->pass.cells, thread, threads), [&](const Block& tile) {
                // The peak is read off the result, which should still be in cache.
                const Index thickness = finds_peak && last_axis > 0 ? (last_axis == 1 ? 16 : 8) : tile.end[last_axis];
                for (Index low = tile.begin[last_axis]; low < tile.end[last_axis]; low += thickness) {
                    peak = max(sweep->sweep(*planned, tile.cut(last_axis, low, low + thickness), thread, finds_peak),
                               peak);
                }
            });
        return peak;
    }
};

Real largest_magnitude(const Grid& grid, const Real* values, const Block& block) {
    Real peak = 0;
    block.for_each_row([&](const Triple<Index>& first) {
        const Real* const row = values + grid.at(first);
        peak = max(max_over_lanes(block.row_length(), [=](int cell) { return magnitude(row[cell]); }), peak);
    });
    return peak;
}

}  // namespace

CpuSweep::CpuSweep(const Executor& executor, const Grid& grid, std::unique_ptr<FluxRows> loops,
                   std::unique_ptr<BlockSweep> rows)
    : executor_(executor),
      loops_(std::move(loops)),
      rows_(rows ? std::move(rows) : std::make_unique<RowSweep>(executor, grid, *loops_)),
      folded_tiling_(grid, executor.cache_bytes / 8, executor.cache_bytes / 6) {}

bool CpuSweep::folds(const Medium& medium) const {
    // Under a wide stencil cells at boundaries go another way, so most cells must lie elsewhere.
    constexpr Index least_between_boundaries = 16;
    bool is_worth = loops_ && loops_->folds(medium) && medium.is_uniform();
    for (int axis = 0; axis < medium.grid.dimension && medium.grid.radius > 1; ++axis) {
        is_worth = is_worth && (medium.grid.periodic[axis] || medium.grid.cells[axis] >= least_between_boundaries);
    }
    return is_worth;
}

bool CpuSweep::takes_linear_rows(const Medium& medium) const {
    return loops_ && loops_->is_linear_upwind() && medium.grid.radius == 1 && is_even_and_of_one_density(medium) &&
           (!medium.diffuses || medium.diffusion.peclet_weighting == PecletWeighting::none);
}

PlannedSweep CpuSweep::plan(const SweepPass& pass) const {
    PlannedSweep planned{pass, {pass.update, pass.medium.source.uniform}, nullptr};
    const StageUpdate& update = pass.update;
    if (update.state != pass.medium.q || !folds(pass.medium)) {
        planned.takes_linear_rows = update.state == pass.medium.q && takes_linear_rows(pass.medium);
        return planned;
    }
    FoldedStencil& stencil = planned.stencil;

    for (const int axis : {1, 0, 2}) {
        if (axis < pass.medium.grid.dimension) {
            loops_->fold_axis(pass, axis, stencil);
        }
    }
    for (int term = 0; term < update.alpha_count; ++term) {
        stencil.differences.add({update.earlier[term], update.alpha[term]});
    }
    planned.folded = choose_folded_sweep(stencil, pass.medium.grid);
    return planned;
}

void CpuSweep::sweep_in_one_loop(const PlannedSweep& planned, const Block& block) const {
    const SweepPass& pass = planned.pass;
    level_ghost_cells(pass.medium, block);
    planned.takes_linear_rows ? sweep_linear_rows(pass, block)
                              : planned.folded(planned.stencil, pass.medium.grid, block);
    exchange_boundary_fluxes(pass, block, planned.stencil.is_quadratic);
}

void CpuSweep::sweep_wide_fold(const PlannedSweep& planned, Block block, Index thread) const {
    const SweepPass& pass = planned.pass;
    const Grid& grid = pass.medium.grid;
    const Index radius = pass.boundary_fluxes.radius;
    for (int axis = grid.dimension - 1; axis >= 0; --axis) {
        const Index last = grid.cells[axis] - radius;
        if (grid.periodic[axis] || (block.begin[axis] >= radius && block.end[axis] <= last)) {
            continue;
        }
        for (const Block& at_boundary : {block.cut(axis, 0, radius), block.cut(axis, last, last + radius)}) {
            if (axis == 0) {
                loops_->update_one_by_one(pass, at_boundary);
            } else if (!at_boundary.is_empty()) {
                rows_->sweep(pass, at_boundary, thread);
            }
        }
        block = block.cut(axis, radius, last);
    }
    planned.folded(planned.stencil, grid, block);
}

Real CpuSweep::sweep(const PlannedSweep& planned, const Block& block, Index thread, bool finds_peak) const {
    if (planned.takes_linear_rows || (planned.folded != nullptr && planned.pass.medium.grid.radius == 1)) {
        sweep_in_one_loop(planned, block);
    } else if (planned.folded != nullptr) {
        sweep_wide_fold(planned, block, thread);
    } else {
        rows_->sweep(planned.pass, block, thread);
    }
    return finds_peak ? largest_magnitude(planned.pass.medium.grid, planned.pass.update.result, block) : 0;
}

void CpuSweep::run(const SweepPass& pass) const {
    const PlannedSweep planned = plan(pass);
    const Grid& grid = pass.medium.grid;
    const Index cells = pass.cells.cell_count();
    const Index threads = slab_count(executor_, grid, pass.cells);
    const SlabKernel kernel{this, &planned,
                            planned.folded != nullptr || planned.takes_linear_rows ? folded_tiling_ : rows_->tiling(),
                            threads};
    for_each_finding<true>(executor_, "sweep", {threads, cells}, kernel, pass.peak);
}

}  // namespace fluxmarch
