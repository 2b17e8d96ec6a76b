#pragma once

// Under gravity, gives the states at an unstructured mesh's faces the pressure that holds their cells up.

#include "kernels/numerics/equations/law.hpp"
#include "kernels/numerics/reconstruction/gradient_limiters.hpp"
#include "kernels/portable/loop.hpp"
#include "kernels/portable/ranges.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

struct HydrostaticPass {
    MeshMedium medium;
    // Of all fields. Those of the pressure come from its unlimited gradient.
    Real* states;
    // These are the pressure's, as in GradientPass. Without rooms there are no gradients, and all states are filled.
    const Real* room = nullptr;
    GradientLimiter limiter = GradientLimiter::none;
    Coefficient smooth{};
};

void add_hydrostatic_pressure(const Executor& executor, const LawSetup<Real>& law, const HydrostaticPass& pass,
                              const IndexRanges& cells);

}  // namespace fluxmarch
