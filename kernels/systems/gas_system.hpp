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
    static constexpr bool has_sound = true;

    using Fields = Array<T, fields>;
    using Fluxes = Array<T, fluxes>;
    using Riemanns = GasFluxes;

    Gas<T> law;

    // Density and pressure must be positive, and the state's own speed of sound below 1.41 times the face's.
    FLUXMARCH_INLINE T margin(const Fields& state, T sound) const {
        const T pressure = state[fields - 1];
        return min(pressure, multiply_add(state[0], sound * sound, T(-0.5) * law.gamma * pressure));
    }

    // What the fastest wave adds to the gas's own speed.
    FLUXMARCH_INLINE T sound_speed(const Fields& state) const { return law.sound_speed(state[0], state[fields - 1]); }

    template <class Riemann, class Frame>
    FLUXMARCH_INLINE Fluxes flux(Riemann riemann, const Frame& frame, const Fields& left, const Fields& right,
                                 T sound) const {
        const auto seen = [&](const Fields& state) {
            GasState<T, Frame::rest> turned{state[0], 0, state[fields - 1], {}};
            turned.speed = frame.split(state, first_velocity, turned.along);
            return turned;
        };
        const GasAmounts<T, Frame::rest> carried =
            riemann.flux(Gas<T>{law.gamma, law.energy_of_pressure, sound}, seen(left), seen(right));
        Fluxes result{{carried.mass}};
        frame.join(carried.momentum, carried.along, result, first_velocity);
        result[fields - 1] = carried.energy;
        return result;
    }
};

}  // namespace fluxmarch
