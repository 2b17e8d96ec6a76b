#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/tiles/column_sweep.hpp"

namespace fluxmarch {

std::unique_ptr<TileSweep> make_plain_sweep(const LawSetup<Real>& law, const Scheme& scheme,
                                            const List<Medium>& media) {
    const Medium& medium = media.front();
    const int dimension = medium.grid.dimension;
    if (!is_reconstruction(scheme) || scheme.third_difference != 0 || medium.volumes != nullptr ||
        medium.density.values != nullptr || medium.grid.radius != stencil_radius(scheme)) {
        return nullptr;
    }
    return with_law(law, [&](auto its_law) -> std::unique_ptr<TileSweep> {
        using Law = decltype(its_law);
        // A formula takes far longer than any choice.
        if constexpr (!Law::is_formula) {
            if (!takes_first_riemann<Law>(scheme.riemann) || feels_gravity(its_law) ||
                (medium.diffuses && !ColumnFluxes<Law, Methods::muscl>::may_diffuse)) {
                return nullptr;
            }
            if (scheme.convection == ConvectionKind::muscl) {
                return make_column_sweep<Methods::muscl>(its_law, scheme, dimension);
            }
            if constexpr (Law::is_scalar) {
                if (scheme.convection == ConvectionKind::weno5) {
                    return make_column_sweep<Methods::weno5>(its_law, scheme, dimension);
                }
                if (medium.grid.radius == 1) {
                    return make_column_sweep<Methods::first_order>(its_law, scheme, dimension);
                }
            }
        }
        return nullptr;
    });
}

}  // namespace fluxmarch
