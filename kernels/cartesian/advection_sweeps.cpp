#include "kernels/cartesian/composed_sweeps.hpp"
#include "kernels/fluxes/godunov.hpp"

namespace fluxmarch {

int reach_of(const Problem& problem) {
    return with_convection<Godunov, Real>(problem.scheme, [](auto convection) { return decltype(convection)::reach; });
}

// All Riemann fluxes agree on a linear law. Pure diffusion is this law at rest.
std::unique_ptr<Sweeps> make_advection_sweeps(const Executor& executor, const Scheme& scheme, const Grid& grid) {
    return compose_sweeps<Advection<Real>, Godunov>(executor, scheme, grid);
}

}  // namespace fluxmarch
