#include "kernels/cartesian/composed_sweep.hpp"

namespace fluxmarch {

// All Riemann fluxes agree on a linear law. Pure diffusion is this law at rest.
std::unique_ptr<Sweep> make_advection_sweep(const Executor& executor, const Scheme& scheme, const Grid& grid) {
    return compose_sweep<Advection<Real>>(executor, scheme, Godunov{}, grid);
}

#ifndef FLUXMARCH_THREAD_PER_CELL
std::unique_ptr<SchemeLoops> make_advection_loops(const Scheme& scheme) {
    return with_convection<Real>(scheme, Godunov{}, [](auto convection) -> std::unique_ptr<SchemeLoops> {
        return std::make_unique<ComposedLoops<Advection<Real>, decltype(convection)>>(convection);
    });
}
#endif

}  // namespace fluxmarch
