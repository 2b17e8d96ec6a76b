// Stages that wait for a GPU, and are then packed into launches.
#pragma once

#include "kernels/portable/fusion_trial.hpp"
#include "kernels/tiles/launch.hpp"

namespace fluxmarch {

class TileQueue {
public:
    // It enters the groups in its copy of `shared`.
    TileQueue(const Executor& executor, std::unique_ptr<TileSweep> sweep, const std::vector<BoundaryPass>& groups,
              const TileMedia& shared);

    int size() const { return stages_.count(); }
    void push(const TileStage& stage) { stages_.push_back(stage); }
    // For the stages that size their own step.
    void set_clock(const TileClock& clock) { clock_ = clock; }
    // From now on, for a problem that ProductFlow serves.
    void sample_flow(const Executor& executor, const Problem& problem, const Grid& grid);

    // Takes all that wait, on these cells.
    void run(const Block& cells);

private:
    void launch_all(const Block& cells, bool fuses);
    int chain_length(int first, int end) const;

    std::unique_ptr<TileSweep> sweep_;
    DeviceArray<BoundaryPass> groups_;
    TileMedia media_;
    TileClock clock_;
    std::optional<ProductFlow> flow_;
    FusionTrial trial_;
    List<TileStage> stages_;
    // As in TileLaunch.
    DeviceArray<AtomicWord> progress_;
    AtomicWord tickets_ = 0;
    AtomicWord passes_ = 0;
};

}  // namespace fluxmarch
