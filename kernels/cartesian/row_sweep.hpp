// The general sweep on a CPU. A thread walks a tile row by row and keeps the fluxes of the last row and plane in
// cache, so each face is computed once and memory is passed once. Only FluxRows knows the law and the scheme.
#pragma once

#include "kernels/cartesian/flux_rows.hpp"
#include "kernels/cartesian/tiling.hpp"

namespace fluxmarch {

// Takes any block of cells through a stage, in the calling thread.
class BlockSweep : public Interface {
public:
    virtual const Tiling& tiling() const = 0;
    virtual void sweep(const SweepPass& pass, const Block& block, Index thread) const = 0;
};

class RowSweep final : public BlockSweep {
public:
    RowSweep(const Executor& executor, const Grid& grid, const FluxRows& loops);

    const Tiling& tiling() const override { return tiling_; }
    void sweep(const SweepPass& pass, const Block& block, Index thread) const override;

private:
    const FluxRows& loops_;
    Tiling tiling_;
    Index row_length_;
    Index rows_of_a_thread_;
    DeviceArray<Real> flux_rows_;
};

}  // namespace fluxmarch
