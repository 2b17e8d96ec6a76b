// A one-step scheme's sweep along one axis, on a CPU. A thread keeps the last row's states and fluxes in cache, so each
// cell is predicted once and each face computed once.
#pragma once

#include "kernels/cartesian/predictor_rows.hpp"
#include "kernels/cartesian/row_sweep.hpp"

namespace fluxmarch {

class SplitRows final : public BlockSweep {
public:
    // A linear law needs no `joins`.
    SplitRows(const Executor& executor, const Grid& grid, const LawSetup<Real>& law, const Scheme& scheme,
              const FluxRows* joins);

    const Tiling& tiling() const override { return tiling_; }
    void sweep(const SweepPass& pass, const Block& block, Index thread) const override;

private:
    class TileSweep;

    // Leaves of_cell * q + of_change * (the change towards the face that lies `stride` on).
    using SlopeRow = void (*)(const Real* q, const Real* inverse_widths, Index stride, int count, Real of_cell,
                              Real of_change, Real* row);

    const FluxRows* joins_;
    OneStep scheme_;
    SlopeRow slopes_;
    std::unique_ptr<PredictorRows> predictor_;
    // Null without gravity.
    std::unique_ptr<const FrameRows> frames_;
    int flux_count_;
    Tiling tiling_;
    Index row_length_;
    Index entries_of_a_thread_;
    DeviceArray<Real> rows_;
};

}  // namespace fluxmarch
