#pragma once

#include "kernels/reconstruction/stencil.hpp"

namespace fluxmarch {

template <class Riemann, class Law, class T>
FLUXMARCH_INLINE T blended_flux(Law law, T left, T right, T blend) {
    const T central = T(0.5) * (law.flux(left) + law.flux(right));
    return (T(1) - blend) * Riemann::flux(law, left, right) + blend * central;
}

// A fixed mix of the upwind and the central flux. With a blend of 1 it is the central scheme.
template <class Riemann, class T>
struct Blended {
    static constexpr int reach = 1;

    T blend;

    template <class Law, class Cells, class Rooms>
    FLUXMARCH_INLINE T flux(Law law, const Cells& cells, const Rooms& /*room*/) const {
        return blended_flux<Riemann>(law, cells(-1), cells(0), blend);
    }

    // Diffusion ties the face to the wall's value whichever way the flow goes.
    template <class Law>
    FLUXMARCH_INLINE T wall_flux(Law law, const WallStencil<T>& wall) const {
        const T central = wall.diffuses ? law.flux(wall.outside) : Riemann::flux(law, wall.face, wall.outside);
        return (T(1) - blend) * Riemann::flux(law, wall.cell, wall.outside) + blend * central;
    }
};

}  // namespace fluxmarch
