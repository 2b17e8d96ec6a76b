// The schemes of scalar laws that mix a Riemann flux with a central or a wide one. See convection.hpp.
#pragma once

#include "kernels/numerics/reconstruction/wide.hpp"

namespace fluxmarch {

// A fixed mix of the upwind and the central flux. With a blend of 1 it is the central scheme.
template <class T>
struct Blended {
    static constexpr int radius = 1;
    static constexpr bool has_fixed_weights = true;

    T blend;

    template <class Face, class Riemann, class Stencil>
    FLUXMARCH_INLINE T flux(const Face& face, Riemann riemann, const Stencil& stencil) const {
        const auto [left, right] = reconstruct(FirstOrder{}, stencil);
        const T central = T(0.5) * (face.flux(left) + face.flux(right));
        return (T(1) - blend) * riemann.flux(face, left, right) + blend * central;
    }

    // Diffusion ties the face to the boundary's value whichever way the flow goes.
    template <class Face, class Riemann>
    FLUXMARCH_INLINE T boundary_flux(const Face& face, Riemann riemann, const BoundaryStencil<T>& q) const {
        const T central = q.diffuses ? face.flux(q.outside) : riemann.flux(face, q.face, q.outside);
        return (T(1) - blend) * riemann.flux(face, q.cell, q.outside) + blend * central;
    }
};

// The central scheme with the two fluxes weighted by distance.
template <class T>
struct NodalCentral {
    // That of the spacing.
    static constexpr int radius = 2;
    static constexpr bool has_fixed_weights = false;

    template <class Face, class Riemann, class Stencil>
    FLUXMARCH_INLINE T flux(const Face& face, Riemann /*riemann*/, const Stencil& stencil) const {
        const auto left = stencil.side(true);
        const auto right = stencil.side(false);
        return T(0.5) * (right.stretch().ahead * face.flux(left(0)) + left.stretch().ahead * face.flux(right(0)));
    }

    template <class Face, class Riemann>
    FLUXMARCH_INLINE T boundary_flux(const Face& face, Riemann riemann, const BoundaryStencil<T>& q) const {
        return Blended<T>{1}.boundary_flux(face, riemann, q);
    }
};

// The blend clamp(2r, 0, 1) at each face, where r is the upwind difference over the one across the face:
// central where the field is smooth, upwind at jumps.
template <class T>
struct Sensor {
    static constexpr int radius = 2;
    static constexpr bool has_fixed_weights = false;

    template <class Face, class Riemann, class Stencil>
    FLUXMARCH_INLINE T flux(const Face& face, [[maybe_unused]] Riemann riemann, const Stencil& stencil) const {
        if constexpr (Face::Law::is_linear) {
            const auto upwind = stencil.side(face.normal.speed >= T(0));
            return face.flux(upwind(0) + T(0.5) * blended_jump(upwind));
        } else {
            // Each wave takes the blend of its own upwind side. Only a transonic fan has both, and choosing one
            // there would let round-off decide.
            const auto [left, right] = reconstruct(FirstOrder{}, stencil);
            const T upwind = riemann.flux(face, left, right);
            const T jump = right != left ? right - left : T(1);
            const T forward = blended_jump(stencil.side(true)) / jump;
            const T backward = -blended_jump(stencil.side(false)) / jump;
            return upwind + T(0.5) * (forward * (face.flux(right) - upwind) + backward * (face.flux(left) - upwind));
        }
    }

    template <class Face, class Riemann>
    FLUXMARCH_INLINE T boundary_flux(const Face& face, Riemann riemann, const BoundaryStencil<T>& q) const {
        return riemann.flux(face, q.cell + minmod(q.cell - q.inner, q.face - q.cell), q.outside);
    }

private:
    template <class Side>
    FLUXMARCH_INLINE static T blended_jump(const Side& q) {
        return minmod(T(2) * q.within_room(q(0) - q(-1)), (q(1) - q(0)) * q.stretch().ahead);
    }
};

// Mixes a wide stencil's flux with the upwind one, by a fixed blend or by the sensor's.
template <class T, bool IsSensed>
struct WideBlend {
    static constexpr int radius = 2;
    static constexpr bool has_fixed_weights = !IsSensed;

    Wide<T> wide;
    T blend;

    template <class Face, class Riemann, class Stencil>
    FLUXMARCH_INLINE T flux(const Face& face, [[maybe_unused]] Riemann riemann, const Stencil& stencil) const {
        if constexpr (Face::Law::is_linear) {
            const auto upwind = stencil.side(face.normal.speed >= T(0));
            const auto differences = WideDifferences<T>::of(upwind);
            return face.flux(upwind(0) + blend_of(differences) * wide.change_to_face(differences));
        } else {
            const auto [left, right] = reconstruct(FirstOrder{}, stencil);
            T share = blend;
            if constexpr (IsSensed) {
                // Each side counts as far as the waves come from it.
                const FaceStates<T> s{face.wave_speed(left), face.wave_speed(right)};
                const T forward = max(s.left, T(0)) + max(s.right, T(0));
                const T backward = max(-s.left, T(0)) + max(-s.right, T(0));
                share = (forward * blend_of(WideDifferences<T>::of(stencil.side(true))) +
                         backward * blend_of(WideDifferences<T>::of(stencil.side(false)))) /
                        (forward + backward > T(0) ? forward + backward : T(1));
            }
            const FaceStates<T> states = reconstruct(wide, stencil);
            return (T(1) - share) * riemann.flux(face, left, right) +
                   share * riemann.flux(face, states.left, states.right);
        }
    }

    template <class Face, class Riemann>
    FLUXMARCH_INLINE T boundary_flux(const Face& face, Riemann riemann, const BoundaryStencil<T>& q) const {
        const T share = blend_of(WideDifferences<T>::mirrored(q));
        return (T(1) - share) * riemann.flux(face, q.cell, q.outside) +
               share * riemann.flux(face, wide.boundary_value(q), q.outside);
    }

private:
    // The sensor's clamp(2r, 0, 1) leaps where E - P changes sign, and round-off would then choose between two fluxes
    // that differ. So it falls back to 0 once that difference is under a thousandth of one beside it.
    FLUXMARCH_INLINE T blend_of([[maybe_unused]] const WideDifferences<T>& cell) const {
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
