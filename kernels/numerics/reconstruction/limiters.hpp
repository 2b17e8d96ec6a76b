// Slope limiters. change(behind, ahead) takes the differences on both sides of a cell, with `ahead` across the face
// whose value is wanted, and gives the change from the centre to that face: half the slope.
#pragma once

#include "kernels/numerics/maths/maths.hpp"
#include "kernels/numerics/maths/table.hpp"

namespace fluxmarch {

// Keeps a change within each difference, which is what makes no new extrema. It has their sign if they have one.
template <class T>
FLUXMARCH_INLINE T within_both(T change, T behind, T ahead) {
    if constexpr (is_device_code) {
        // A GPU has signs almost for free, and no minimum of doubles.
        const T least = min(min(magnitude(behind), magnitude(ahead)), magnitude(change));
        return std::signbit(behind) == std::signbit(ahead) ? std::copysign(least, change) : T(0);
    }
    const T lowest = min(min(behind, ahead), change);
    const T highest = max(max(behind, ahead), change);
    return max(lowest, min(highest, T(0)));
}

struct BoundedLimiter {
    static constexpr bool is_bounded = true;
    // Whether both faces of a cell take the same slope.
    static constexpr bool is_symmetric = true;
};

struct MonotonizedCentral : BoundedLimiter {
    static constexpr const char* name = "mc";

    template <class T>
    FLUXMARCH_INLINE static T change(T behind, T ahead) {
        return within_both(T(0.25) * (behind + ahead), behind, ahead);
    }
};

struct Minmod : BoundedLimiter {
    static constexpr const char* name = "minmod";

    template <class T>
    FLUXMARCH_INLINE static T change(T behind, T ahead) {
        return T(0.5) * minmod(behind, ahead);
    }
};

struct VanLeer : BoundedLimiter {
    static constexpr const char* name = "van-leer";

    // The harmonic mean, written without the product of the differences, which could overflow.
    template <class T>
    FLUXMARCH_INLINE static T change(T behind, T ahead) {
        const T sum = magnitude(behind) + magnitude(ahead);
        const T larger_share = max(magnitude(behind), magnitude(ahead)) / (sum > T(0) ? sum : T(1));
        return minmod(behind, ahead) * larger_share;
    }
};

struct Superbee : BoundedLimiter {
    static constexpr const char* name = "superbee";

    template <class T>
    FLUXMARCH_INLINE static T change(T behind, T ahead) {
        return within_both(T(0.5) * (magnitude(behind) > magnitude(ahead) ? behind : ahead), behind, ahead);
    }
};

struct Koren : BoundedLimiter {
    static constexpr const char* name = "koren";
    static constexpr bool is_symmetric = false;

    template <class T>
    FLUXMARCH_INLINE static T change(T behind, T ahead) {
        return within_both((behind + T(2) * ahead) * T(1.0 / 6.0), behind, ahead);
    }
};

struct Unlimited {
    static constexpr const char* name = "none";
    static constexpr bool is_bounded = false;
    static constexpr bool is_symmetric = true;

    template <class T>
    FLUXMARCH_INLINE static T change(T behind, T ahead) {
        return T(0.25) * (behind + ahead);
    }
};

// The values of scheme.limiter. The first is the default.
using Limiters = Table<MonotonizedCentral, Minmod, VanLeer, Superbee, Koren, Unlimited>;

}  // namespace fluxmarch
