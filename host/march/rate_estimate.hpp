#pragma once

#include "host/case/case.hpp"
#include "kernels/marcher.hpp"

namespace fluxmarch {

// The first rates of a fine mesh, from a few of its cells. It lets a hopeless run be refused before any allocation.
Rates estimate_rates(const Case& description);

}  // namespace fluxmarch
