#pragma once

#include "kernels/numerics/reconstruction/limiters.hpp"
#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch {

// Piecewise linear, with a limited slope.
template <class ItsLimiter>
struct Muscl {
    using Limiter = ItsLimiter;

    static constexpr int radius = 2;

    template <class Side>
    FLUXMARCH_INLINE static auto face_value(const Side& q) {
        return q(0) + change_to_face(q);
    }

    template <class Side>
    FLUXMARCH_INLINE static auto change_to_face(const Side& q) {
        const auto behind = q(0) - q(-1);
        const auto ahead = q(1) - q(0);
        auto change = Limiter::change(behind * q.stretch().behind, ahead * q.stretch().ahead);
        if constexpr (Limiter::is_bounded) {
            // Among cells of other widths, a limiter no longer keeps the face's value between its two cells by itself.
            change = q.within_room(Side::is_even ? change : minmod(change, minmod(behind, ahead)));
        }
        return change;
    }

    template <class T>
    FLUXMARCH_INLINE static T boundary_value(const BoundaryStencil<T>& stencil) {
        const T gap = stencil.face - stencil.cell;
        const T change = Limiter::change(stencil.cell - stencil.inner, T(2) * gap);
        return stencil.cell + (Limiter::is_bounded ? minmod(change, gap) : change);
    }
};

}  // namespace fluxmarch
