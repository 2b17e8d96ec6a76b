#pragma once

#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch {

// A fixed mix of the upwind and the central flux. With a blend of 1 it is the central scheme.
template <class Riemann, class T>
struct Blended {
    static constexpr int radius = 1;

    Riemann riemann;
    T blend;

    template <class Law, class Cells, class Rooms, class Spacing = EvenSpacing>
    FLUXMARCH_INLINE T flux(Law law, const Cells& cells, const Rooms& /*room*/, const Spacing& /*spacing*/ = {}) const {
        const T central = T(0.5) * (law.flux(cells(-1)) + law.flux(cells(0)));
        return (T(1) - blend) * riemann.flux(law, cells(-1), cells(0)) + blend * central;
    }

    // Diffusion ties the face to the boundary's value whichever way the flow goes.
    template <class Law>
    FLUXMARCH_INLINE T boundary_flux(Law law, const BoundaryStencil<T>& boundary) const {
        const T central =
            boundary.diffuses ? law.flux(boundary.outside) : riemann.flux(law, boundary.face, boundary.outside);
        return (T(1) - blend) * riemann.flux(law, boundary.cell, boundary.outside) + blend * central;
    }
};

// The central scheme with the two fluxes weighted by distance.
template <class Riemann, class T>
struct NodalCentral {
    // That of the spacing.
    static constexpr int radius = 2;

    Riemann riemann;

    template <class Law, class Cells, class Rooms, class Spacing = EvenSpacing>
    FLUXMARCH_INLINE T flux(Law law, const Cells& cells, const Rooms& /*room*/, const Spacing& spacing = {}) const {
        const UnevenSpacing<T> factors = factors_of<T>(spacing);
        return T(0.5) * (factors.right.ahead * law.flux(cells(-1)) + factors.left.ahead * law.flux(cells(0)));
    }

    template <class Law>
    FLUXMARCH_INLINE T boundary_flux(Law law, const BoundaryStencil<T>& boundary) const {
        return Blended<Riemann, T>{riemann, 1}.boundary_flux(law, boundary);
    }
};

}  // namespace fluxmarch
