#pragma once

#include "kernels/fluxes/blended.hpp"

namespace fluxmarch {

// The blend clamp(2r, 0, 1) at each face, where r is the upwind difference over the one across the face:
// central where the field is smooth, upwind at jumps.
template <class Riemann>
struct Sensor {
    static constexpr int reach = 2;

    template <class Law, class Cells, class Rooms>
    FLUXMARCH_INLINE auto flux(Law law, const Cells& cells, const Rooms& room) const {
        using T = decltype(cells(0));
        const T left = cells(-1);
        const T right = cells(0);
        const T jump = right - left;
        const T before = room.left(left - cells(-2));
        const T after = room.right(cells(1) - right);
        const bool forward = law.wave_speed(left + right) >= T(0);
        const T blended_jump = minmod(T(2) * (forward ? before : after), jump);
        if constexpr (Law::is_linear) {
            return law.flux(forward ? left + T(0.5) * blended_jump : right - T(0.5) * blended_jump);
        } else {
            return blended_flux<Riemann>(law, left, right, blended_jump / (jump != T(0) ? jump : T(1)));
        }
    }

    template <class Law, class T>
    FLUXMARCH_INLINE T wall_flux(Law law, const WallStencil<T>& wall) const {
        return Riemann::flux(law, wall.cell + minmod(wall.cell - wall.inner, wall.face - wall.cell), wall.outside);
    }
};

}  // namespace fluxmarch
