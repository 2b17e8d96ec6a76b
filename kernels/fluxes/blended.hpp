#pragma once

#include "kernels/reconstruction/stencil.hpp"

namespace fluxmarch {

// A fixed mix of the upwind and the central flux. With a blend of 1 it is the central scheme.
template <class Riemann, class T>
struct Blended {
    static constexpr int reach = 1;

    T blend;

    template <class Law, class Cells, class Rooms, class Spacing = EvenSpacing>
    FLUXMARCH_INLINE T flux(Law law, const Cells& cells, const Rooms& /*room*/, const Spacing& /*spacing*/ = {}) const {
        const T central = T(0.5) * (law.flux(cells(-1)) + law.flux(cells(0)));
        return (T(1) - blend) * Riemann::flux(law, cells(-1), cells(0)) + blend * central;
    }

    // Diffusion ties the face to the wall's value whichever way the flow goes.
    template <class Law>
    FLUXMARCH_INLINE T wall_flux(Law law, const WallStencil<T>& wall) const {
        const T central = wall.diffuses ? law.flux(wall.outside) : Riemann::flux(law, wall.face, wall.outside);
        return (T(1) - blend) * Riemann::flux(law, wall.cell, wall.outside) + blend * central;
    }
};

}  // namespace fluxmarch
