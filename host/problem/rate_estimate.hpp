#pragma once

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// The wave speed along one axis of a box.
double speed_along(int axis, const Case& description, const Arguments& at);

// The first rates of a fine mesh, from a few of its cells. It lets a hopeless run be refused before any allocation.
// The cells are taken to be as wide as those of `sized_as`.
Rates estimate_rates(const Case& description, const Box& sized_as);

}  // namespace fluxmarch
