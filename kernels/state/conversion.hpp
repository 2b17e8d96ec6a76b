// Between the fields that are shown and the conserved state that are marched: density * q where the density varies, or
// a gas's mass, momentum and energy. In any other problem both are one array, and nothing is done.
#pragma once

#include "kernels/numerics/equations/system.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

struct Conversion {
    const Grid& grid;
    const SystemChoice<Real>& system;
    // Null where it is uniform.
    const Real* density;
};

// Fields lie one grid apart. The speed of sound follows those of a gas.
void to_primitive(const Executor& executor, const Conversion& conversion, const Real* conserved, Real* fields);
// It may work in place.
void to_conserved(const Executor& executor, const Conversion& conversion, const Real* fields, Real* conserved);

}  // namespace fluxmarch
