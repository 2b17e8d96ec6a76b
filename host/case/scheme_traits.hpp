#pragma once

#include "kernels/problem.hpp"
#include "kernels/reconstruction/limiters.hpp"

namespace fluxmarch {

// muscl and the sensor.
inline bool uses_slopes(const Scheme& scheme) {
    return scheme.convection == ConvectionKind::muscl || scheme.convection == ConvectionKind::sensor;
}

// Whether it makes no new extrema at a small enough step.
inline bool is_bounded(const Scheme& scheme) {
    if (scheme.gradient_limiter) {
        return scheme.gradient_limiter == GradientLimiter::barth_jespersen;
    }
    if (scheme.convection == ConvectionKind::muscl) {
        return Limiters::visit(scheme.limiter, [](auto limiter) { return decltype(limiter)::is_bounded; });
    }
    return scheme.convection != ConvectionKind::blended || scheme.blend == 0;
}

}  // namespace fluxmarch
