// Boundary conditions that are valid, and yet seldom give what was meant.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// Warns of a flow that runs into a symmetry boundary, and of a flux that is narrower than the faces.
void review_boundaries(const Case& description, const BoundaryMap& map, Warnings& warnings);

}  // namespace fluxmarch
