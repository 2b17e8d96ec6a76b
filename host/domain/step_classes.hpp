// Sorts the cells of a mesh into classes for local time steps.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// The cause and the cure if its mesh, its scheme or its equation can take no local steps, or nothing.
std::string obstacle_to_local_steps(const Case& description);

// They go by estimates of the cells' rates. A march measures those of each class, so a poor estimate costs only time.
// Null if local steps would save too little.
std::shared_ptr<const StepClasses> classify_cells(const Case& description);

// The cell updates of a global step over those of local ones, if each class has twice the step of the one before it.
// Each step of a class costs as much more as `overhead` updates.
double gain_of(const StepClasses& classes, double overhead = 0);

}  // namespace fluxmarch
