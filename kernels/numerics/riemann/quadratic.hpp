// Fluxes for a scalar law whose flux is a multiple of q^2.
#pragma once

#include "kernels/numerics/maths/table.hpp"
#include "kernels/numerics/riemann/godunov.hpp"
#include "kernels/numerics/riemann/hll.hpp"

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

using QuadraticRiemanns = Table<Godunov, Rusanov, EngquistOsher, Roe, Hll>;

// For f = q^2: a cell's flux in from behind, less its flux out ahead. The two share much of their work.
template <class T>
FLUXMARCH_INLINE T net_square_flux(Godunov /*riemann*/, T behind, T own, T ahead) {
    const T in = quadratic_riemann_state(behind, own);
    const T out = quadratic_riemann_state(own, ahead);
    return (in - out) * (in + out);
}

template <class T>
FLUXMARCH_INLINE T net_square_flux(Rusanov /*riemann*/, T behind, T own, T ahead) {
    const T sum = behind + ahead;
    return multiply_add(ahead - own, multiply_add(T(-0.5), sum, max(magnitude(own), magnitude(ahead))),
                        (behind - own) * multiply_add(T(0.5), sum, max(magnitude(own), magnitude(behind))));
}

template <class T>
FLUXMARCH_INLINE T net_square_flux(EngquistOsher /*riemann*/, T behind, T own, T ahead) {
    const auto gain = [](T in, T out) { return (in - out) * (in + out); };
    return gain(max(behind, T(0)), max(own, T(0))) + gain(min(own, T(0)), min(ahead, T(0)));
}

template <class T>
FLUXMARCH_INLINE T net_square_flux(Roe /*riemann*/, T behind, T own, T ahead) {
    const T mean = T(0.5) * (behind + ahead);
    const T rise_in = own - behind;
    const T rise_out = ahead - own;
    return multiply_add(rise_out, multiply_add(T(0.5), max(magnitude(own + ahead), rise_out), -mean),
                        -rise_in * multiply_add(T(0.5), max(magnitude(own + behind), rise_in), mean));
}

// The span of the waves cancels. Between a positive state l and a negative one r that leaves l^2 - l r + r^2, and in a
// transonic fan l r.
template <class T>
FLUXMARCH_INLINE T net_square_flux(Hll /*riemann*/, T behind, T own, T ahead) {
    const auto flux = [](T left, T right) {
        const T forward = max(left, T(0));
        const T backward = min(right, T(0));
        return multiply_add(forward, forward - backward,
                            multiply_add(backward, backward, (left - forward) * (right - backward)));
    };
    return flux(behind, own) - flux(own, ahead);
}

}  // namespace fluxmarch
