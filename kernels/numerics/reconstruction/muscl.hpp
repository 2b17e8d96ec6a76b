#pragma once

#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch {

// Limited slopes give a state on each side of the face, and the Riemann flux joins them.
template <class Riemann, class Limiter>
struct Muscl {
    static constexpr int radius = 2;

    Riemann riemann;

    template <class Law, class Cells, class Rooms, class Spacing = EvenSpacing>
    FLUXMARCH_INLINE auto flux(Law law, const Cells& cells, const Rooms& room, const Spacing& spacing = {}) const {
        if constexpr (Limiter::is_bounded) {
            return flux_within(law, cells(-2), cells(-1), cells(0), cells(1), room, spacing);
        } else {
            return flux_within(law, cells(-2), cells(-1), cells(0), cells(1), OpenRoom{}, spacing);
        }
    }

    template <class Law, class T>
    FLUXMARCH_INLINE T boundary_flux(Law law, const BoundaryStencil<T>& boundary) const {
        const T gap = boundary.face - boundary.cell;
        const T change = Limiter::change(boundary.cell - boundary.inner, T(2) * gap);
        return riemann.flux(law, boundary.cell + (Limiter::is_bounded ? minmod(change, gap) : change),
                            boundary.outside);
    }

private:
    template <class T>
    FLUXMARCH_INLINE static T change_to_face(T behind, T ahead, const EvenSpacing& /*spacing*/, bool /*is_left*/) {
        return Limiter::change(behind, ahead);
    }

    // Among cells of other widths, a limiter no longer keeps the face's value between its two cells by itself.
    template <class T>
    FLUXMARCH_INLINE static T change_to_face(T behind, T ahead, const UnevenSpacing<T>& spacing, bool is_left) {
        const T change = Limiter::change(behind * (is_left ? spacing.left.behind : spacing.right.behind),
                                         ahead * (is_left ? spacing.left.ahead : spacing.right.ahead));
        return Limiter::is_bounded ? minmod(change, minmod(behind, ahead)) : change;
    }

    template <class Law, class T, class Rooms, class Spacing>
    FLUXMARCH_INLINE T flux_within(Law law, T far_left, T left, T right, T far_right, const Rooms& room,
                                   const Spacing& spacing) const {
        if constexpr (Law::is_linear) {
            // The upwind side is known, so the other needs no slope.
            const bool forward = law.speed >= T(0);
            const T upwind = forward ? left : right;
            const T change = change_to_face(upwind - (forward ? far_left : far_right),
                                            (forward ? right : left) - upwind, spacing, forward);
            return law.flux(upwind + (forward ? room.left(change) : room.right(change)));
        } else {
            return riemann.flux(law, left + room.left(change_to_face(left - far_left, right - left, spacing, true)),
                                right + room.right(change_to_face(right - far_right, left - right, spacing, false)));
        }
    }
};

}  // namespace fluxmarch
