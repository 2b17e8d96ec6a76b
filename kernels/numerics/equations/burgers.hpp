#pragma once

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// Burgers' law through one face. `speed` is the part of the law's direction along the face's normal.
template <class T>
struct Burgers {
    static constexpr bool is_linear = false;

    T speed;

    FLUXMARCH_INLINE T flux(T q) const { return speed * T(0.5) * (q * q); }
    FLUXMARCH_INLINE T wave_speed(T q) const { return speed * q; }

    // A wave may cross either way within a step, so each of a face's two cells takes half of its rate.
    FLUXMARCH_INLINE T outward_rate(T inside, T outside) const {
        return T(0.5) * magnitude(speed) * max(magnitude(inside), magnitude(outside));
    }
};

}  // namespace fluxmarch
