#pragma once

#include "kernels/numerics/equations/burgers.hpp"
#include "kernels/numerics/equations/gas.hpp"

namespace fluxmarch {

// The mean of the two fluxes, damped at the faster of the two wave speeds.
struct Rusanov {
    static constexpr const char* name = "rusanov";

    template <class T>
    FLUXMARCH_INLINE static T flux(Burgers<T> law, T left, T right) {
        const T fastest = max(magnitude(law.wave_speed(left)), magnitude(law.wave_speed(right)));
        return T(0.5) * ((law.flux(left) + law.flux(right)) - fastest * (right - left));
    }

    template <class T, int Along>
    FLUXMARCH_INLINE static GasConserved<T, Along> flux(Gas<T> law, const GasState<T, Along>& left,
                                                        const GasState<T, Along>& right) {
        const T fastest = max(magnitude(left.speed) + law.sound_speed(left.density, left.pressure),
                              magnitude(right.speed) + law.sound_speed(right.density, right.pressure));
        const auto twice =
            law.flux(left).plus(1, law.flux(right)).plus(-fastest, law.conserved(right).plus(-1, law.conserved(left)));
        return GasConserved<T, Along>{}.plus(T(0.5), twice);
    }
};

}  // namespace fluxmarch
