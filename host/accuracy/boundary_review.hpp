// Boundary conditions that are valid, and yet seldom give what was meant.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// Warns of a flow that runs into a symmetry boundary, and of a flux that is narrower than the faces.
// It also enters the patches that the flow crosses in the map.
void review_boundaries(const Case& description, BoundaryMap& map, Warnings& warnings);

}  // namespace fluxmarch
