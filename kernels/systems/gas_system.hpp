#pragma once

#include "kernels/fluxes/riemann_table.hpp"
#include "kernels/systems/frames.hpp"

namespace fluxmarch {

// Its fields are density, velocity and pressure. Its fluxes are those of mass, momentum and energy.
template <class T, int Dimension>
struct GasSystem {
    static constexpr int dimension = Dimension;
    static constexpr int fields = Dimension + 2;
    static constexpr int fluxes = fields;
    static constexpr int first_velocity = 1;

    using Fields = Array<T, fields>;
    using Fluxes = Array<T, fluxes>;
    using Riemanns = GasFluxes;

    Gas<T> law;

    // A state is physical if this is above 0.
    FLUXMARCH_INLINE static T margin(const Fields& state) { return min(state[0], state[fields - 1]); }

    // What the fastest wave adds to the gas's own speed.
    FLUXMARCH_INLINE T sound_speed(const Fields& state) const { return law.sound_speed(state[0], state[fields - 1]); }

    template <class Riemann, class Frame>
    FLUXMARCH_INLINE Fluxes flux(Riemann riemann, const Frame& frame, const Fields& left, const Fields& right) const {
        const auto seen = [&](const Fields& state) {
            GasState<T, Frame::rest> turned{state[0], 0, state[fields - 1], {}};
            turned.speed = frame.split(state, first_velocity, turned.along);
            return turned;
        };
        const GasAmounts<T, Frame::rest> carried = riemann.flux(law, seen(left), seen(right));
        Fluxes result{{carried.mass}};
        frame.join(carried.momentum, carried.along, result, first_velocity);
        result[fields - 1] = carried.energy;
        return result;
    }
};

}  // namespace fluxmarch
