// How each scheme's flux function gets its cells on an unstructured mesh. A rule has two functions:
//   flux(law, medium, half, cell, neighbour)   the flux out through a face between cells;
//   at_wall(medium, half)                      the scheme whose boundary_flux serves that boundary.
#pragma once

#include "kernels/numerics/fluxes/blended.hpp"
#include "kernels/numerics/fluxes/sensor.hpp"
#include "kernels/numerics/fluxes/upwind.hpp"
#include "kernels/numerics/riemann/riemann_table.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

struct FromCells {
    ChosenRiemann riemann;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id /*half_face*/, Id cell, Id neighbour) const {
        return riemann.flux(law, medium.q[cell], medium.q[neighbour]);
    }

    FLUXMARCH_INLINE Upwind<ChosenRiemann> at_boundary(const MeshMedium& /*medium*/, Id /*half_face*/) const {
        return {riemann};
    }
};

struct FromBlend {
    Blended<ChosenRiemann, Real> scheme;
    bool is_nodal;
    bool anchors_inlets;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id half_face, Id cell, Id neighbour) const {
        // Without diffusion, a flow that runs into a held node must not see its value, or it would pile up there.
        const Real speed = law.wave_speed(medium.q[cell] + medium.q[neighbour]);
        const bool leaves = medium.is_dual && medium.conductance == nullptr && speed != 0 &&
                            medium.is_held(speed > 0 ? neighbour : cell);
        const bool is_upwind = leaves || (anchors_inlets && (medium.copies_towards<Law>(cell, neighbour) ||
                                                             medium.copies_towards<Law>(neighbour, cell)));
        const auto cells = [&](int offset) { return medium.q[offset < 0 ? cell : neighbour]; };
        if (is_nodal && !is_upwind) {
            return NodalCentral<ChosenRiemann, Real>{scheme.riemann}.flux(law, cells, OpenRoom{},
                                                                          medium.spacing(half_face));
        }
        return Blended<ChosenRiemann, Real>{scheme.riemann, is_upwind ? Real(0) : scheme.blend}.flux(law, cells,
                                                                                                     OpenRoom{});
    }

    FLUXMARCH_INLINE Blended<ChosenRiemann, Real> at_boundary(const MeshMedium& /*medium*/, Id /*half_face*/) const {
        return scheme;
    }
};

struct FromStates {
    ChosenRiemann riemann;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id half_face, Id /*cell*/, Id /*neighbour*/) const {
        return riemann.flux(law, medium.state[half_face], medium.state[medium.twin[half_face]]);
    }

    FLUXMARCH_INLINE KnownInside<ChosenRiemann, Real> at_boundary(const MeshMedium& medium, Id half_face) const {
        return {riemann, medium.state[half_face]};
    }
};

struct FromSensor {
    ChosenRiemann riemann;

    template <class Law>
    FLUXMARCH_INLINE Real flux(Law law, const MeshMedium& medium, Id half_face, Id cell, Id neighbour) const {
        const Id twin = medium.twin[half_face];
        const Array<Real, 4> row{{medium.state[half_face], medium.q[cell], medium.q[neighbour], medium.state[twin]}};
        return Sensor<ChosenRiemann>{riemann}.flux(
            law, [&](int offset) { return row[offset + 2]; }, OpenRoom{}, medium.spacing(half_face));
    }

    FLUXMARCH_INLINE Upwind<ChosenRiemann> at_boundary(const MeshMedium& /*medium*/, Id /*half_face*/) const {
        return {riemann};
    }
};

}  // namespace fluxmarch
