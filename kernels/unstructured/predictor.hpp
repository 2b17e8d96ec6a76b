// Hancock's predictor on an unstructured mesh. Each cell moves the states of its own half-faces on by half a step.
#pragma once

#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// Pointers are to a group's first field. The medium has the flow of the step's middle, and the fields of its start.
struct MeshPrediction {
    MeshMedium medium;
    Real* states;
    // As in GradientPass. Null unless the states are to make no new extrema.
    const Real* room;
    // Takes the cells' own states, if a cell term needs them. Else null.
    Real* midway;
    // As in StageUpdate.
    const Real* conserved;
    // In place of `step`, if the device has sized it.
    const Real* sized_step;
    Real step;
};

void predict_states(const Executor& executor, const LawSetup<Real>& law, const MeshPrediction& prediction);

}  // namespace fluxmarch
