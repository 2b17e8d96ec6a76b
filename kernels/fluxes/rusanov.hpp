#pragma once

#include "kernels/equations/burgers.hpp"

namespace fluxmarch {

// The mean of the two fluxes, damped at the faster of the two wave speeds.
struct Rusanov {
    static constexpr const char* name = "rusanov";

    template <class T>
    FLUXMARCH_INLINE static T flux(Burgers<T> law, T left, T right) {
        const T fastest = max(magnitude(law.wave_speed(left)), magnitude(law.wave_speed(right)));
        return T(0.5) * ((law.flux(left) + law.flux(right)) - fastest * (right - left));
    }
};

}  // namespace fluxmarch
