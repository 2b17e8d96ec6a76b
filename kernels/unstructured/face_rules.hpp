// How each scheme's flux function gets its cells on an unstructured mesh. A rule has two functions:
//   flux(law, medium, half, cell, neighbour)   the flux out through a face between cells;
//   at_wall(medium, half)                      the scheme whose wall_flux serves that wall.
#pragma once

#include "kernels/fluxes/blended.hpp"
#include "kernels/fluxes/riemann_table.hpp"
#include "kernels/fluxes/sensor.hpp"
#include "kernels/fluxes/upwind.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

struct FromCells {
    ChosenRiemann riemann;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id /*half*/, Id cell, Id neighbour) const {
        return riemann.flux(law, medium.q[cell], medium.q[neighbour]);
    }

    FLUXMARCH_INLINE Upwind<ChosenRiemann> at_wall(const MeshMedium& /*medium*/, Id /*half*/) const {
        return {riemann};
    }
};

struct FromBlend {
    Blended<ChosenRiemann, Real> scheme;
    bool is_nodal;
    bool anchors_inlets;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id half, Id cell, Id neighbour) const {
        // Without diffusion, a flow that runs into a held node must not see its value, or it would pile up there.
        const Real speed = law.wave_speed(medium.q[cell] + medium.q[neighbour]);
        const bool leaves = medium.is_dual && medium.conductance == nullptr && speed != 0 &&
                            medium.is_held(speed > 0 ? neighbour : cell);
        const bool is_upwind = leaves || (anchors_inlets && (medium.copies_towards<Law>(cell, neighbour) ||
                                                             medium.copies_towards<Law>(neighbour, cell)));
        const auto cells = [&](int offset) { return medium.q[offset < 0 ? cell : neighbour]; };
        if (is_nodal && !is_upwind) {
            return NodalCentral<ChosenRiemann, Real>{scheme.riemann}.flux(law, cells, OpenRoom{}, medium.spacing(half));
        }
        return Blended<ChosenRiemann, Real>{scheme.riemann, is_upwind ? Real(0) : scheme.blend}.flux(law, cells,
                                                                                                     OpenRoom{});
    }

    FLUXMARCH_INLINE Blended<ChosenRiemann, Real> at_wall(const MeshMedium& /*medium*/, Id /*half*/) const {
        return scheme;
    }
};

struct FromStates {
    ChosenRiemann riemann;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id half, Id /*cell*/, Id /*neighbour*/) const {
        return riemann.flux(law, medium.state[half], medium.state[medium.twin[half]]);
    }

    FLUXMARCH_INLINE KnownInside<ChosenRiemann, Real> at_wall(const MeshMedium& medium, Id half) const {
        return {riemann, medium.state[half]};
    }
};

struct FromSensor {
    ChosenRiemann riemann;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id half, Id cell, Id neighbour) const {
        const Id twin = medium.twin[half];
        const Array<Real, 4> row{{medium.state[half], medium.q[cell], medium.q[neighbour], medium.state[twin]}};
        return Sensor<ChosenRiemann>{riemann}.flux(
            law, [&](int offset) { return row[offset + 2]; }, OpenRoom{}, medium.spacing(half));
    }

    FLUXMARCH_INLINE Upwind<ChosenRiemann> at_wall(const MeshMedium& /*medium*/, Id /*half*/) const {
        return {riemann};
    }
};

}  // namespace fluxmarch
