// The sweep in a CPU's shape: folded rows where the scheme and the coefficients allow, and rows of fluxes elsewhere.
#pragma once

#include "kernels/cartesian/row_sweep.hpp"

namespace fluxmarch {

// A stage that is ready for any block of cells.
struct PlannedSweep {
    SweepPass pass;
    FoldedStencil stencil;
    // Null if it does not fold.
    FoldedSweep folded = nullptr;
    bool takes_linear_rows = false;
};

class CpuSweep final : public Sweep {
public:
    // Without `rows` it takes those of RowSweep. With them, the loops may be null.
    CpuSweep(const Executor& executor, const Grid& grid, std::unique_ptr<FluxRows> loops,
             std::unique_ptr<BlockSweep> rows = nullptr);

    void run(const SweepPass& pass) const override;
    void run_in(Index thread, const SweepPass& pass) const override { sweep(plan(pass), pass.cells, thread, false); }

    // Whether one loop takes a row through a stage, with no fluxes stored.
    bool has_one_loop(const Medium& medium) const { return folds(medium) || takes_linear_rows(medium); }
    PlannedSweep plan(const SweepPass& pass) const;
    // Gives the largest new |q| if `finds_peak`.
    Real sweep(const PlannedSweep& planned, const Block& block, Index thread, bool finds_peak) const;

private:
    bool folds(const Medium& medium) const;
    bool takes_linear_rows(const Medium& medium) const;
    void sweep_in_one_loop(const PlannedSweep& planned, const Block& block) const;
    void sweep_wide_fold(const PlannedSweep& planned, Block block, Index thread) const;

    Executor executor_;
    std::unique_ptr<FluxRows> loops_;
    std::unique_ptr<BlockSweep> rows_;
    Tiling folded_tiling_;
};

std::unique_ptr<CpuSweep> make_sweep(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme,
                                     const Grid& grid);
// For the sweeps of a split step.
std::unique_ptr<CpuSweep> make_split_sweep(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme,
                                           const Grid& grid);

}  // namespace fluxmarch
