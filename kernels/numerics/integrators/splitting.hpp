// The stages of a one-step scheme. Convection takes one stage for each axis of a box, or one on any other mesh.
// Diffusion and sources take half a step before those and half a step after, as in Strang's splitting.
#pragma once

#include <vector>

#include "kernels/numerics/integrators/integrators.hpp"
#include "kernels/numerics/integrators/legendre.hpp"

namespace fluxmarch {

// What a stage advances. `diffusion` includes the sources.
enum class Terms : std::uint8_t { all, convection, diffusion };

struct StagePart {
    Terms terms = Terms::all;
    // These three are of a stage of convection. The earlier axes are bits.
    std::uint8_t axis = 0;
    std::uint8_t earlier_axes = 0;
    bool is_last_sweep = false;

    FLUXMARCH_INLINE bool is_sweep() const { return terms == Terms::convection; }
    bool is_first_sweep() const { return is_sweep() && earlier_axes == 0; }
};

struct Splitting {
    int sweeps = 0;
    // None; one of Euler's, where there are only sources that do not depend on the fields; or the two of ssprk2.
    int stages_of_a_half = 0;

    // Whether the halves are those of rkl2, whose stages each step chooses. They are then at least so many.
    bool is_legendre = false;

    // 0 if each step has its own count.
    int stage_count() const { return is_legendre ? 0 : sweeps + 2 * stages_of_a_half; }
};

struct SplitStages {
    // As in legendre_stages, the third alpha is that of the state before the stage's own.
    std::vector<RungeKuttaStage> stages;
    std::vector<StagePart> parts;
};

// Time passes during convection alone, so each half sees the boundary values that suit its state. Under rkl2 it passes
// during the halves, since diffusion then outweighs the flow.
inline SplitStages split_stages(const Splitting& splitting, bool reverses_axes) {
    SplitStages split;
    const auto add_half = [&](double time) {
        const double share = 0.5 / splitting.stages_of_a_half;
        for (int stage = 0; stage < splitting.stages_of_a_half && !splitting.is_legendre; ++stage) {
            split.stages.push_back({time, stage == 0 ? 0.5 : 0.25, {0, 0, stage == 0 ? 0 : 0.5}, share});
        }
        if (splitting.is_legendre) {
            for (const RungeKuttaStage& whole : legendre_stages(splitting.stages_of_a_half)) {
                split.stages.push_back({(time + whole.time) / 2, whole.step / 2, whole.alpha, whole.share / 2});
            }
        }
        split.parts.resize(split.stages.size(), {Terms::diffusion});
    };
    add_half(0);
    StagePart part{Terms::convection};
    for (int sweep = 0; sweep < splitting.sweeps; ++sweep) {
        part.axis = static_cast<std::uint8_t>(reverses_axes ? splitting.sweeps - 1 - sweep : sweep);
        part.is_last_sweep = sweep + 1 == splitting.sweeps;
        split.stages.push_back({0.5, 1, {}, 1});
        split.parts.push_back(part);
        part.earlier_axes = static_cast<std::uint8_t>(part.earlier_axes | 1 << part.axis);
    }
    add_half(1);
    return split;
}

}  // namespace fluxmarch
