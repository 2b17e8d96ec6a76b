#pragma once

#include "kernels/numerics/equations/burgers.hpp"

namespace fluxmarch {

// The mean of the two fluxes, damped at the speed of a shock between the states. That speed is zero in the middle of a
// transonic fan, so Harten and Hyman's entropy fix keeps the damping at half the fan's width or more.
struct Roe {
    static constexpr const char* name = "roe";

    template <class T>
    FLUXMARCH_INLINE static T flux(Burgers<T> law, T left, T right) {
        const T left_speed = law.wave_speed(left);
        const T right_speed = law.wave_speed(right);
        const T damping = T(0.5) * max(magnitude(left_speed + right_speed), right_speed - left_speed);
        return T(0.5) * ((law.flux(left) + law.flux(right)) - damping * (right - left));
    }
};

}  // namespace fluxmarch
