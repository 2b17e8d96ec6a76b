// Hancock's predictor on an unstructured mesh. Each cell moves the states of its own half-faces on by half a step.
#pragma once

#include "kernels/portable/ranges.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// Pointers are to a group's first field. The medium has the flow of the step's middle, and the fields of its start.
struct MeshPrediction {
    MeshMedium medium;
    Real* states;
    // As in GradientPass. Null unless the states are to make no new extrema.
    const Real* room;
    // Takes the cells' own states, if a cell term or a local step needs them. Else null.
    Real* midway;
    // As in StageUpdate.
    const Real* conserved;
    // In place of `step`, if the device has sized it.
    const Real* sized_step;
    Real step;
    // The rest is null but in a local step. For each cell, this takes how far its states move in a quarter of the step.
    Real* swing = nullptr;
    // For each cell of a scalar law, what diffusion and sources add to the step's cfl.
    const Real* other_cfl = nullptr;
};

void predict_states(const Executor& executor, const LawSetup<Real>& law, const MeshPrediction& prediction,
                    const IndexRanges& cells);

}  // namespace fluxmarch
