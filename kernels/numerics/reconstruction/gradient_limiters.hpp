// Limiters of a cell's gradient on an unstructured mesh.
#pragma once

#include <array>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

enum class GradientLimiter { barth_jespersen, venkatakrishnan, minmod, none };

// The values of scheme.limiter. The first is the default.
constexpr std::array<const char*, 4> gradient_limiter_names{"barth-jespersen", "venkatakrishnan", "minmod", "none"};

// What the gradient is scaled by. `change` is the largest that it makes on the way to a face, and `room` the distance
// to the nearer extreme of its stencil: taking both signs alike is what keeps the upwind cells bounded too.
// Changes well under `smooth` pass Venkatakrishnan's limiter freely.
template <class T>
FLUXMARCH_INLINE T gradient_scale(GradientLimiter limiter, T change, T room, T smooth) {
    if (limiter == GradientLimiter::none || !(change > T(0))) {
        return T(1);
    }
    if (limiter != GradientLimiter::venkatakrishnan) {
        // On an even line, half of the room gives the minmod slope.
        return min(limiter == GradientLimiter::minmod ? room / T(2) : room, change) / change;
    }
    // The curve reaches 1 at a ratio of 2, and would overshoot it after that.
    const T ratio = min(room / change, T(2));
    const T slack = min(smooth / change, T(1e12));
    return (ratio * (ratio + T(2)) + slack * slack) / (ratio * (ratio + T(1)) + T(2) + slack * slack);
}

// Venkatakrishnan's (h / L)^(3/2), in units of the initial field's range.
inline double smooth_share(double share_of_volume, int dimension) { return std::pow(share_of_volume, 1.5 / dimension); }

}  // namespace fluxmarch
