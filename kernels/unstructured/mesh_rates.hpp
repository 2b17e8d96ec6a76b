// The rates that limit the step on an unstructured mesh.
#pragma once

#include "kernels/state/rates.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

std::unique_ptr<RateKernels<MeshMedium>> make_mesh_rate_kernels(const Executor& executor, const LawSetup<Real>& law);

}  // namespace fluxmarch
