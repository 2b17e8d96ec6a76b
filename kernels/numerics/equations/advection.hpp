#pragma once

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// Linear transport through one face. `speed` is the mass flux along the face's normal.
template <class T>
struct Advection {
    static constexpr bool is_linear = true;

    T speed;

    FLUXMARCH_INLINE T flux(T q) const { return speed * q; }
    FLUXMARCH_INLINE T wave_speed(T /*q*/) const { return speed; }

    // What this face adds to the step rate of the cell that its normal points out of.
    FLUXMARCH_INLINE T outward_rate(T /*inside*/, T /*outside*/) const { return max(speed, T(0)); }
};

}  // namespace fluxmarch
