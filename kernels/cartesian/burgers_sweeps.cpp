#include "kernels/cartesian/composed_sweep.hpp"

namespace fluxmarch {

std::unique_ptr<Sweep> make_burgers_sweep(const Executor& executor, const Scheme& scheme, const Grid& grid) {
#ifndef FLUXMARCH_THREAD_PER_CELL
    // A vector loop pays for every flux that it might choose, so the default has loops of its own.
    if (scheme.riemann == RiemannFluxes::row_of<Godunov>()) {
        return compose_sweep<Burgers<Real>>(executor, scheme, Godunov{}, grid);
    }
#endif
    return compose_sweep<Burgers<Real>>(executor, scheme, ChosenRiemann{scheme.riemann}, grid);
}

}  // namespace fluxmarch
