#pragma once

#include "kernels/fluxes/godunov.hpp"
#include "kernels/portable/table.hpp"

namespace fluxmarch {

// The values of scheme.riemann. The first is the default.
using RiemannFluxes = Table<Godunov>;

}  // namespace fluxmarch
