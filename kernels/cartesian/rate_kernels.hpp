#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/state/rates.hpp"

namespace fluxmarch {

std::unique_ptr<RateKernels<Medium>> make_box_rate_kernels(const Executor& executor, const LawSetup<Real>& law);

}  // namespace fluxmarch
