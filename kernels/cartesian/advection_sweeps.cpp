#include "kernels/cartesian/composed_sweep.hpp"

namespace fluxmarch {

// All Riemann fluxes agree on a linear law. Pure diffusion is this law at rest.
std::unique_ptr<Sweep> make_advection_sweep(const Executor& executor, const Scheme& scheme, const Grid& grid) {
    return compose_sweep<Advection<Real>>(executor, scheme, Godunov{}, grid);
}

}  // namespace fluxmarch
