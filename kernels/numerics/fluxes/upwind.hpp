#pragma once

#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch {

// The Riemann flux of the two cell values.
template <class Riemann>
struct Upwind {
    static constexpr int radius = 1;

    Riemann riemann;

    template <class Law, class Cells, class Rooms, class Spacing = EvenSpacing>
    FLUXMARCH_INLINE auto flux(Law law, const Cells& cells, const Rooms& /*room*/,
                               const Spacing& /*spacing*/ = {}) const {
        return riemann.flux(law, cells(-1), cells(0));
    }

    template <class Law, class T>
    FLUXMARCH_INLINE T boundary_flux(Law law, const BoundaryStencil<T>& boundary) const {
        return riemann.flux(law, boundary.cell, boundary.outside);
    }
};

template <class Convection>
inline constexpr bool is_upwind = false;

template <class Riemann>
inline constexpr bool is_upwind<Upwind<Riemann>> = true;

// For a boundary whose inside state has been reconstructed already.
template <class Riemann, class T>
struct KnownInside {
    Riemann riemann;
    T inside;

    template <class Law>
    FLUXMARCH_INLINE T boundary_flux(Law law, const BoundaryStencil<T>& boundary) const {
        return riemann.flux(law, inside, boundary.outside);
    }
};

}  // namespace fluxmarch
