#pragma once

#include "kernels/reconstruction/stencil.hpp"

namespace fluxmarch {

// Limited slopes give a state on each side of the face, and the Riemann flux joins them.
template <class Riemann, class Limiter>
struct Muscl {
    static constexpr int reach = 2;

    template <class Law, class Cells, class Rooms>
    FLUXMARCH_INLINE auto flux(Law law, const Cells& cells, const Rooms& room) const {
        if constexpr (Limiter::is_bounded) {
            return flux_within(law, cells(-2), cells(-1), cells(0), cells(1), room);
        } else {
            return flux_within(law, cells(-2), cells(-1), cells(0), cells(1), OpenRoom{});
        }
    }

    template <class Law, class T>
    FLUXMARCH_INLINE T wall_flux(Law law, const WallStencil<T>& wall) const {
        const T gap = wall.face - wall.cell;
        const T change = T(0.5) * Limiter::slope(wall.cell - wall.inner, T(2) * gap);
        return Riemann::flux(law, wall.cell + (Limiter::is_bounded ? minmod(change, gap) : change), wall.outside);
    }

private:
    template <class T>
    FLUXMARCH_INLINE static T change_to_face(T behind, T cell, T ahead) {
        return T(0.5) * Limiter::slope(cell - behind, ahead - cell);
    }

    template <class Law, class T, class Rooms>
    FLUXMARCH_INLINE static T flux_within(Law law, T far_left, T left, T right, T far_right, const Rooms& room) {
        if constexpr (Law::is_linear) {
            // The upwind side is known, so the other needs no slope.
            const bool forward = law.speed >= T(0);
            const T upwind = forward ? left : right;
            const T change = change_to_face(forward ? far_left : far_right, upwind, forward ? right : left);
            return law.flux(upwind + (forward ? room.left(change) : room.right(change)));
        } else {
            return Riemann::flux(law, left + room.left(change_to_face(far_left, left, right)),
                                 right + room.right(change_to_face(far_right, right, left)));
        }
    }
};

}  // namespace fluxmarch
