#pragma once

#include "kernels/numerics/equations/burgers.hpp"

namespace fluxmarch {

// Each side gives the part of its flux whose waves run towards the face.
struct EngquistOsher {
    static constexpr const char* name = "engquist-osher";

    template <class T>
    FLUXMARCH_INLINE static T flux(Burgers<T> law, T left, T right) {
        return law.flux(law.wave_speed(left) > T(0) ? left : T(0)) +
               law.flux(law.wave_speed(right) < T(0) ? right : T(0));
    }
};

}  // namespace fluxmarch
