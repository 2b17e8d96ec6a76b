#pragma once

#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch {

// P - W, E - P and EE - E, where the face lies between P and E.
template <class T>
struct WideDifferences {
    T behind;
    T across;
    T beyond;
    Stretch<T> stretch;

    template <class Side>
    FLUXMARCH_INLINE static WideDifferences of(const Side& q) {
        return {q(0) - q(-1), q(1) - q(0), q(2) - q(1), q.stretch()};
    }

    FLUXMARCH_INLINE static WideDifferences mirrored(const BoundaryStencil<T>& stencil) {
        const T behind = stencil.cell - stencil.inner;
        return {behind, T(2) * (stencil.face - stencil.cell), behind, {1, 1}};
    }
};

// The linear stencils of four cells: quick, upwind3 and both forms of central4.
template <class T>
struct Wide {
    static constexpr int radius = 2;

    // As in CurvatureWeights.
    T upwind_weight;
    T downwind_weight;

    template <class Side>
    FLUXMARCH_INLINE T face_value(const Side& q) const {
        return q(0) + change_to_face(WideDifferences<T>::of(q));
    }

    FLUXMARCH_INLINE T boundary_value(const BoundaryStencil<T>& stencil) const {
        return stencil.cell + change_to_face(WideDifferences<T>::mirrored(stencil));
    }

    // On a stretched grid, quick is the parabola through three centres. No other stencil runs there.
    FLUXMARCH_INLINE T change_to_face(const WideDifferences<T>& cell) const {
        const auto [back, ahead] = cell.stretch;
        const T slope = cell.across * ahead;
        const T bend = T(2) * back * (T(2) - ahead) / (back + ahead);
        return T(0.5) * slope - upwind_weight * bend * (slope - cell.behind * back) -
               downwind_weight * (cell.beyond - cell.across);
    }
};

}  // namespace fluxmarch
