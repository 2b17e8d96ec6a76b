#pragma once

#include "kernels/fluxes/blended.hpp"
#include "kernels/fluxes/sensor.hpp"
#include "kernels/fluxes/upwind.hpp"
#include "kernels/problem.hpp"
#include "kernels/reconstruction/limiters.hpp"
#include "kernels/reconstruction/muscl.hpp"

namespace fluxmarch {

// Returns visit(convection) with the object that carries out a scheme.
template <class Riemann, class T, class Visit>
auto with_convection(const Scheme& scheme, const Visit& visit) {
    switch (scheme.convection) {
    case ConvectionKind::upwind:
        return visit(Upwind<Riemann>{});
    case ConvectionKind::blended:
        return visit(Blended<Riemann, T>{static_cast<T>(scheme.blend)});
    case ConvectionKind::sensor:
        return visit(Sensor<Riemann>{});
    default:
        return Limiters::visit(scheme.limiter,
                               [&](auto limiter) { return visit(Muscl<Riemann, decltype(limiter)>{}); });
    }
}

}  // namespace fluxmarch
