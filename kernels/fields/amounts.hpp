// Between the fields that are shown and the amounts that are marched: density * q where the density varies, or a gas's
// mass, momentum and energy. In any other problem both are one array, and nothing is done.
#pragma once

#include "kernels/fields/grid.hpp"
#include "kernels/systems/system.hpp"

namespace fluxmarch {

struct Conversion {
    const Grid& grid;
    const SystemChoice<Real>& system;
    // Null where it is uniform.
    const Real* density;
};

// Fields lie one grid apart. The speed of sound follows those of a gas.
void to_fields(const Executor& executor, const Conversion& conversion, const Real* amounts, Real* fields);
// It may work in place.
void to_amounts(const Executor& executor, const Conversion& conversion, const Real* fields, Real* amounts);

}  // namespace fluxmarch
