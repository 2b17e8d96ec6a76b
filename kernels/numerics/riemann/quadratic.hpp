// Fluxes for a scalar law whose flux is a multiple of q^2.
#pragma once

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// |q| at the face in the exact solution, where the multiple is positive. It covers shocks, fans and the sonic point.
template <class T>
FLUXMARCH_INLINE T quadratic_riemann_state(T left, T right) {
    return max(max(left, T(0)), -right);
}

// Each side gives the part of its flux whose waves run towards the face.
struct EngquistOsher {
    static constexpr const char* name = "engquist-osher";

    template <class Face, class T>
    FLUXMARCH_INLINE static T flux(const Face& face, T left, T right) {
        return face.flux(face.wave_speed(left) > T(0) ? left : T(0)) +
               face.flux(face.wave_speed(right) < T(0) ? right : T(0));
    }
};

// The mean of the two fluxes, damped at the speed of a shock between the states. That speed is zero in the middle of a
// transonic fan, so Harten and Hyman's entropy fix keeps the damping at half the fan's width or more.
struct Roe {
    static constexpr const char* name = "roe";

    template <class Face, class T>
    FLUXMARCH_INLINE static T flux(const Face& face, T left, T right) {
        const T s_left = face.wave_speed(left);
        const T s_right = face.wave_speed(right);
        const T damping = T(0.5) * max(magnitude(s_left + s_right), s_right - s_left);
        return T(0.5) * ((face.flux(left) + face.flux(right)) - damping * (right - left));
    }
};

}  // namespace fluxmarch
