#include "kernels/tiles/tile_queue.hpp"

namespace fluxmarch {

TileQueue::TileQueue(const Executor& executor, std::unique_ptr<TileSweep> sweep,
                     const std::vector<BoundaryPass>& groups, const TileMedia& shared)
    : sweep_(std::move(sweep)),
      groups_(executor, "media", groups),
      media_(shared),
      trial_(executor.fusion),
      progress_(executor, "tile progress",
                1 + groups_.size() * product(TileCuts(groups.front().medium.grid.all(), sweep_->most_extent()).count)) {
    media_.groups = groups_.data();
    media_.group_count = static_cast<int>(groups_.size());
}

void TileQueue::sample_flow(const Executor& executor, const Problem& problem, const Grid& grid) {
    const Triple<int> extent = sweep_->most_extent();
    media_.flow = flow_.emplace(executor, problem, grid, product(TileCuts(grid.all(), extent).count), extent).tables();
}

void TileQueue::run(const Block& cells) {
    const auto sweeps = std::count_if(stages_.begin(), stages_.end(), std::mem_fn(&TileStage::sweeps));
    trial_.run(static_cast<int>(sweeps), [&](bool fuses) { launch_all(cells, fuses); });
    stages_.clear();
}

// A chain is of Euler steps that go to and fro between two arrays, so that nothing else needs the states in between.
// Its length is odd, since it must not write the array that it reads. It stops short of the last step, which may be
// undone.
int TileQueue::chain_length(int first, int end) const {
    int length = 0;
    for (; length <= longest_chain && first + length < end; ++length) {
        const TileStage& stage = stages_[first + length];
        const StageUpdate& start = stages_[first].update;
        const bool is_forth = length % 2 == 0;
        if (!stage.sweeps() || stage.record != nullptr || stage.update.alpha_count > 0 ||
            stage.conserved != stage.update.state || stage.update.state != (is_forth ? start.state : start.result) ||
            stage.update.result != (is_forth ? start.result : start.state)) {
            break;
        }
    }
    return max(length / 2 * 2 - 1, 1);
}

void TileQueue::launch_all(const Block& cells, bool fuses) {
    for (int first = 0, end = 0; first < size(); first = end) {
        // The flow and the rates of a stage's result are part of its launch either way.
        end = first + 1;
        while (end < min(first + TileLaunch::most_stages, size()) && (fuses || !stages_[end].sweeps())) {
            ++end;
        }
        TileLaunch launch{media_, {cells, sweep_->most_extent()}, clock_, first, progress_.data(), tickets_, passes_};
        std::copy(stages_.begin() + first, stages_.begin() + end, launch.stages.items);
        for (int next = first; next < end;) {
            next += sweep_->chains() ? chain_length(next, end) : 1;
            launch.first_stage[++launch.pass_count] = static_cast<std::uint8_t>(next - first);
        }
        if (launch.pass_count > 1) {
            tickets_ += static_cast<AtomicWord>(launch.pass_count * launch.tile_count());
            passes_ += static_cast<AtomicWord>(launch.pass_count);
        }
        sweep_->start(launch);
    }
}

}  // namespace fluxmarch
