// The linear stencils of four cells: quick, upwind3 and both forms of central4.
#pragma once

#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch {

// Mixes the stencil's flux with the upwind one, by a fixed blend or by the sensor's.
template <class Riemann, class T, bool IsSensed>
struct Wide {
    static constexpr int radius = 2;

    Riemann riemann;
    // As in CurvatureWeights.
    T upwind_weight;
    T downwind_weight;
    T blend;

    template <class Law, class Cells, class Rooms, class Spacing = EvenSpacing>
    FLUXMARCH_INLINE T flux(Law law, const Cells& cells, const Rooms& /*room*/, const Spacing& spacing = {}) const {
        const UnevenSpacing<T> factors = factors_of<T>(spacing);
        const T left = cells(-1);
        const T right = cells(0);
        const Differences from_left{left - cells(-2), right - left, cells(1) - right, factors.left};
        const Differences from_right{-from_left.beyond, -from_left.across, -from_left.behind, factors.right};
        if constexpr (Law::is_linear) {
            const bool forward = law.speed >= T(0);
            const auto pick = [=](T one, T other) { return forward ? one : other; };
            const Differences upwind{
                pick(from_left.behind, from_right.behind),
                pick(from_left.across, from_right.across),
                pick(from_left.beyond, from_right.beyond),
                {pick(factors.left.behind, factors.right.behind), pick(factors.left.ahead, factors.right.ahead)}};
            return law.flux(pick(left, right) + blend_of(upwind) * change_to_face(upwind));
        } else {
            T share = blend;
            if constexpr (IsSensed) {
                // Each side counts as far as the waves come from it.
                const T forward = max(law.wave_speed(left), T(0)) + max(law.wave_speed(right), T(0));
                const T backward = max(-law.wave_speed(left), T(0)) + max(-law.wave_speed(right), T(0));
                share = (forward * blend_of(from_left) + backward * blend_of(from_right)) /
                        (forward + backward > T(0) ? forward + backward : T(1));
            }
            return (T(1) - share) * riemann.flux(law, left, right) +
                   share * riemann.flux(law, left + change_to_face(from_left), right + change_to_face(from_right));
        }
    }

    template <class Law>
    FLUXMARCH_INLINE T boundary_flux(Law law, const BoundaryStencil<T>& boundary) const {
        const T behind = boundary.cell - boundary.inner;
        const Differences mirrored{behind, T(2) * (boundary.face - boundary.cell), behind, {1, 1}};
        const T share = blend_of(mirrored);
        return (T(1) - share) * riemann.flux(law, boundary.cell, boundary.outside) +
               share * riemann.flux(law, boundary.cell + change_to_face(mirrored), boundary.outside);
    }

private:
    // P - W, E - P and EE - E.
    struct Differences {
        T behind;
        T across;
        T beyond;
        Stretch<T> stretch;
    };

    // On a stretched grid, quick is the parabola through three centres. No other stencil runs there.
    FLUXMARCH_INLINE T change_to_face(const Differences& cell) const {
        const auto [back, ahead] = cell.stretch;
        const T slope = cell.across * ahead;
        const T bend = T(2) * back * (T(2) - ahead) / (back + ahead);
        return T(0.5) * slope - upwind_weight * bend * (slope - cell.behind * back) -
               downwind_weight * (cell.beyond - cell.across);
    }

    // The sensor's clamp(2r, 0, 1) leaps where E - P changes sign, and round-off would then choose between two fluxes
    // that differ. So it falls back to 0 once that difference is under a thousandth of one beside it.
    FLUXMARCH_INLINE T blend_of(const Differences& cell) const {
        if constexpr (IsSensed) {
            const T least = T(1e-3) * max(magnitude(cell.behind), magnitude(cell.beyond));
            const T divisor = max(magnitude(cell.across), least);
            return magnitude(minmod(T(2) * cell.behind, cell.across)) / (divisor > T(0) ? divisor : T(1));
        } else {
            return blend;
        }
    }
};

}  // namespace fluxmarch
