#pragma once

#include "host/case/case.hpp"
#include "host/case/host_law.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// The speed of the fastest wave along one axis of a box, in the group of fields that begins at `first_field`.
double speed_along(int axis, const Case& description, const HostLaw& law, const Arguments& at, int first_field = 0);

// The first rates of a fine mesh, from a few of its cells. It lets a hopeless run be refused before any allocation.
// The cells are taken to be as wide as those of `sized_as`.
Rates estimate_rates(const Case& description, const Box& sized_as);

}  // namespace fluxmarch
