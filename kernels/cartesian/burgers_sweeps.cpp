#include "kernels/cartesian/composed_sweeps.hpp"
#include "kernels/fluxes/riemann_table.hpp"

namespace fluxmarch {

std::unique_ptr<Sweeps> make_burgers_sweeps(const Executor& executor, const Scheme& scheme, const Grid& grid) {
    return RiemannFluxes::visit(scheme.riemann, [&](auto riemann) {
        return compose_sweeps<Burgers<Real>, decltype(riemann)>(executor, scheme, grid);
    });
}

}  // namespace fluxmarch
