#pragma once

#include "kernels/numerics/fluxes/blended.hpp"
#include "kernels/numerics/fluxes/scheme.hpp"
#include "kernels/numerics/fluxes/sensor.hpp"
#include "kernels/numerics/fluxes/upwind.hpp"
#include "kernels/numerics/reconstruction/weno5.hpp"
#include "kernels/numerics/reconstruction/wide.hpp"
#include "kernels/numerics/riemann/riemann_table.hpp"

namespace fluxmarch {

template <class Riemann, class Visit>
struct WithLimiter {
    Riemann riemann;
    const Visit& visit;

    FLUXMARCH_CALLS_EITHER
    template <class Limiter>
    FLUXMARCH_INLINE auto operator()(Limiter /*limiter*/) const {
        return visit(Muscl<Riemann, Limiter>{riemann});
    }
};

// Returns visit(convection) with the object that carries out a scheme.
FLUXMARCH_CALLS_EITHER
template <class T, class Riemann, class Visit>
FLUXMARCH_INLINE auto with_convection(const Scheme& scheme, Riemann riemann, const Visit& visit) {
    const auto blend = static_cast<T>(scheme.blend);
    const auto upwind = static_cast<T>(scheme.curvature.upwind);
    const auto downwind = static_cast<T>(scheme.curvature.downwind);
    switch (scheme.convection) {
    case ConvectionKind::upwind:
        return visit(Upwind<Riemann>{riemann});
    case ConvectionKind::blended:
        return visit(Blended<Riemann, T>{riemann, blend});
    case ConvectionKind::nodal:
        return visit(NodalCentral<Riemann, T>{riemann});
    case ConvectionKind::sensor:
        return visit(Sensor<Riemann>{riemann});
    case ConvectionKind::wide:
        return visit(Wide<Riemann, T, false>{riemann, upwind, downwind, blend});
    case ConvectionKind::wide_sensor:
        return visit(Wide<Riemann, T, true>{riemann, upwind, downwind, blend});
    case ConvectionKind::weno5:
        return visit(Weno5<Riemann, T>{riemann});
    default:
        return Limiters::visit(scheme.limiter, WithLimiter<Riemann, Visit>{riemann, visit});
    }
}

// The cells that a scheme's convective and diffusive fluxes read on each side of a face.
inline int stencil_radius(const Scheme& scheme) {
    const int convective =
        with_convection<double>(scheme, Godunov{}, [](auto convection) { return decltype(convection)::radius; });
    return max(convective, scheme.third_difference != 0 || scheme.anchors_inlets ? 2 : 1);
}

// Chooses its scheme anew at each face. That is cheap enough at boundaries, and saves a copy of their kernel for each.
template <class T>
struct ChosenConvection {
    Scheme scheme;

    template <class Law, class Cells, class Rooms, class Spacing>
    FLUXMARCH_INLINE T flux(Law law, const Cells& cells, const Rooms& room, const Spacing& spacing) const {
        return with_convection<T>(scheme, ChosenRiemann{scheme.riemann},
                                  [&](auto convection) { return convection.flux(law, cells, room, spacing); });
    }

    template <class Law>
    FLUXMARCH_INLINE T boundary_flux(Law law, const BoundaryStencil<T>& boundary) const {
        return with_convection<T>(scheme, ChosenRiemann{scheme.riemann},
                                  [&](auto convection) { return convection.boundary_flux(law, boundary); });
    }
};

}  // namespace fluxmarch
