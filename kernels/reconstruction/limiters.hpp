// Slope limiters. slope(behind, ahead) takes the differences on both sides of a cell, with `ahead` across the face
// whose value is wanted, and gives the change over the cell.
#pragma once

#include "kernels/portable/maths.hpp"
#include "kernels/portable/table.hpp"

namespace fluxmarch {

// Keeps a slope within twice each difference, which is what makes no new extrema.
template <class T>
FLUXMARCH_INLINE T limit_to_twice(T slope, T behind, T ahead) {
    const T lowest = min(T(2) * min(behind, ahead), slope);
    const T highest = max(T(2) * max(behind, ahead), slope);
    return max(lowest, min(highest, T(0)));
}

struct BoundedLimiter {
    static constexpr bool is_bounded = true;
};

struct MonotonizedCentral : BoundedLimiter {
    static constexpr const char* name = "mc";

    template <class T>
    FLUXMARCH_INLINE static T slope(T behind, T ahead) {
        return limit_to_twice(T(0.5) * (behind + ahead), behind, ahead);
    }
};

struct Minmod : BoundedLimiter {
    static constexpr const char* name = "minmod";

    template <class T>
    FLUXMARCH_INLINE static T slope(T behind, T ahead) {
        return minmod(behind, ahead);
    }
};

struct VanLeer : BoundedLimiter {
    static constexpr const char* name = "van-leer";

    // The harmonic mean, written without the product of the differences, which could overflow.
    template <class T>
    FLUXMARCH_INLINE static T slope(T behind, T ahead) {
        const T sum = magnitude(behind) + magnitude(ahead);
        const T larger_share = max(magnitude(behind), magnitude(ahead)) / (sum > T(0) ? sum : T(1));
        return T(2) * minmod(behind, ahead) * larger_share;
    }
};

struct Superbee : BoundedLimiter {
    static constexpr const char* name = "superbee";

    template <class T>
    FLUXMARCH_INLINE static T slope(T behind, T ahead) {
        return limit_to_twice(magnitude(behind) > magnitude(ahead) ? behind : ahead, behind, ahead);
    }
};

struct Koren : BoundedLimiter {
    static constexpr const char* name = "koren";

    template <class T>
    FLUXMARCH_INLINE static T slope(T behind, T ahead) {
        return limit_to_twice((behind + T(2) * ahead) * T(1.0 / 3.0), behind, ahead);
    }
};

struct Unlimited {
    static constexpr const char* name = "none";
    static constexpr bool is_bounded = false;

    template <class T>
    FLUXMARCH_INLINE static T slope(T behind, T ahead) {
        return T(0.5) * (behind + ahead);
    }
};

// The values of scheme.limiter. The first is the default.
using Limiters = Table<MonotonizedCentral, Minmod, VanLeer, Superbee, Koren, Unlimited>;

}  // namespace fluxmarch
