// A gas is marched as mass, momentum and energy, and reconstructed and shown as density, velocity and pressure.
#pragma once

#include "kernels/fields/grid.hpp"
#include "kernels/systems/system.hpp"

namespace fluxmarch {

// Fields lie one grid apart. The speed of sound follows the primitive ones.
void to_primitives(const Executor& executor, const Grid& grid, const SystemChoice<Real>& system, const Real* conserved,
                   Real* primitives);
// It may work in place.
void to_conserved(const Executor& executor, const Grid& grid, const SystemChoice<Real>& system, const Real* primitives,
                  Real* conserved);

}  // namespace fluxmarch
