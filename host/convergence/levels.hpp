// The cases of a convergence study, from coarse to fine.
#pragma once

#include "host/input/load.hpp"

namespace fluxmarch {

// The side of a cube as large as the mean cell.
double mean_width(const Case& description);

// `count` cases with ever twice the cells along each axis, or else one for each mesh file. Throws InputError.
std::vector<Case> make_levels(const Case& description, const Names& overrides, int count, const Names& meshes,
                              const Sorter& sort);

}  // namespace fluxmarch
