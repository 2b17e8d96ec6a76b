#pragma once

#include "kernels/numerics/reconstruction/muscl.hpp"

namespace fluxmarch {

// WENO-Z: three parabolas, each weighted by how smooth it is.
template <class T>
struct Weno5 {
    static constexpr int radius = 3;

    template <class Side>
    FLUXMARCH_INLINE static T face_value(const Side& q) {
        return q(0) + change_to_face(q(-1) - q(-2), q(0) - q(-1), q(1) - q(0), q(2) - q(1));
    }

    FLUXMARCH_INLINE static T boundary_value(const BoundaryStencil<T>& stencil) {
        return Muscl<Koren>::boundary_value(stencil);
    }

private:
    // Its square is round-off. Any less, and round-off would choose the weights of a plateau between two equal jumps.
    static constexpr T least_roughness = T(1e-8);

    FLUXMARCH_INLINE static T square(T value) { return value * value; }

    // From the four differences along the stencil. `across` is the one over the face.
    FLUXMARCH_INLINE static T change_to_face(T far, T behind, T across, T beyond) {
        // Smoothness is measured in units of the largest difference, so data of any size take the same weights.
        const T largest = max(max(magnitude(far), magnitude(behind)), max(magnitude(across), magnitude(beyond)));
        const T unit = T(1) / max(largest, T(sizeof(T) == sizeof(float) ? 1e-37 : 1e-300));
        const auto roughness = [=](T bend, T slope) {
            return T(13.0 / 12) * square(bend * unit) + T(0.25) * square(slope * unit) + least_roughness;
        };
        const T upwind = roughness(behind - far, T(3) * behind - far);
        const T middle = roughness(across - behind, across + behind);
        const T downwind = roughness(beyond - across, T(3) * across - beyond);
        const T contrast = upwind - downwind;
        const T first = T(0.1) * (T(1) + square(contrast / upwind));
        const T second = T(0.6) * (T(1) + square(contrast / middle));
        const T third = T(0.3) * (T(1) + square(contrast / downwind));
        const T scale = T(1.0 / 6) / (first + second + third);
        return (first * scale) * (T(5) * behind - T(2) * far) + (second * scale) * (behind + T(2) * across) +
               (third * scale) * (T(4) * across - beyond);
    }
};

}  // namespace fluxmarch
