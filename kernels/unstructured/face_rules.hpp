// How each scheme's flux function gets its cells on an unstructured mesh. A rule has two functions:
//   flux(law, medium, half, cell, neighbour)   the flux out through a face between cells;
//   at_wall(medium, half)                      the scheme whose wall_flux serves that wall.
#pragma once

#include "kernels/fluxes/blended.hpp"
#include "kernels/fluxes/sensor.hpp"
#include "kernels/fluxes/upwind.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

template <class Riemann>
struct FromCells {
    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id /*half*/, Id cell, Id neighbour) const {
        return Riemann::flux(law, medium.q[cell], medium.q[neighbour]);
    }

    FLUXMARCH_INLINE Upwind<Riemann> at_wall(const MeshMedium& /*medium*/, Id /*half*/) const { return {}; }
};

template <class Riemann>
struct FromBlend {
    Blended<Riemann, Real> scheme;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id /*half*/, Id cell, Id neighbour) const {
        // Without diffusion, a flow that runs into a held node must not see its value, or it would pile up there.
        const Real speed = law.wave_speed(medium.q[cell] + medium.q[neighbour]);
        const bool leaves = medium.is_dual && medium.conductance == nullptr && speed != 0 &&
                            medium.is_held(speed > 0 ? neighbour : cell);
        return Blended<Riemann, Real>{leaves ? Real(0) : scheme.blend}.flux(
            law, [&](int offset) { return medium.q[offset < 0 ? cell : neighbour]; }, OpenRoom{});
    }

    FLUXMARCH_INLINE Blended<Riemann, Real> at_wall(const MeshMedium& /*medium*/, Id /*half*/) const { return scheme; }
};

// For a medium whose neighbours are its donors.
struct FromDonors {
    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id /*half*/, Id /*cell*/, Id donor) const {
        return law.flux(medium.q[donor]);
    }
};

template <class Riemann>
struct FromStates {
    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id half, Id /*cell*/, Id /*neighbour*/) const {
        return Riemann::flux(law, medium.state[half], medium.state[medium.twin[half]]);
    }

    FLUXMARCH_INLINE KnownInside<Riemann, Real> at_wall(const MeshMedium& medium, Id half) const {
        return {medium.state[half]};
    }
};

template <class Riemann>
struct FromSensor {
    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id half, Id cell, Id neighbour) const {
        const Id twin = medium.twin[half];
        const Array<Real, 4> row{{medium.state[half], medium.q[cell], medium.q[neighbour], medium.state[twin]}};
        const UnevenSpacing<Real> spacing{{1, 2 * medium.share[half]}, {1, 2 * medium.share[twin]}};
        return Sensor<Riemann>{}.flux(
            law, [&](int offset) { return row[offset + 2]; }, OpenRoom{}, spacing);
    }

    FLUXMARCH_INLINE Upwind<Riemann> at_wall(const MeshMedium& /*medium*/, Id /*half*/) const { return {}; }
};

}  // namespace fluxmarch
