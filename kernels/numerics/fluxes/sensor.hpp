#pragma once

#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch {

// The blend clamp(2r, 0, 1) at each face, where r is the upwind difference over the one across the face:
// central where the field is smooth, upwind at jumps.
template <class Riemann>
struct Sensor {
    static constexpr int radius = 2;

    Riemann riemann;

    template <class Law, class Cells, class Rooms, class Spacing = EvenSpacing>
    FLUXMARCH_INLINE auto flux(Law law, const Cells& cells, const Rooms& room, const Spacing& spacing = {}) const {
        using T = decltype(cells(0));
        const T left = cells(-1);
        const T right = cells(0);
        const T jump = right - left;
        const T before = room.left(left - cells(-2));
        const T after = room.right(cells(1) - right);
        const T over_left = jump * factors_of<T>(spacing).left.ahead;
        const T over_right = jump * factors_of<T>(spacing).right.ahead;
        if constexpr (Law::is_linear) {
            const bool forward = law.speed >= T(0);
            const T change = T(0.5) * minmod(T(2) * (forward ? before : after), forward ? over_left : over_right);
            return law.flux(forward ? left + change : right - change);
        } else {
            // Each wave takes the blend of its own upwind side. Only a transonic fan has both, and choosing one
            // there would let round-off decide.
            const T upwind = riemann.flux(law, left, right);
            const T divisor = jump != T(0) ? jump : T(1);
            const T forward_blend = minmod(T(2) * before, over_left) / divisor;
            const T backward_blend = minmod(T(2) * after, over_right) / divisor;
            return upwind +
                   T(0.5) * (forward_blend * (law.flux(right) - upwind) + backward_blend * (law.flux(left) - upwind));
        }
    }

    template <class Law, class T>
    FLUXMARCH_INLINE T boundary_flux(Law law, const BoundaryStencil<T>& boundary) const {
        return riemann.flux(law, boundary.cell + minmod(boundary.cell - boundary.inner, boundary.face - boundary.cell),
                            boundary.outside);
    }
};

}  // namespace fluxmarch
