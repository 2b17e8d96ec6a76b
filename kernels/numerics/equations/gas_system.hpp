#pragma once

#include "kernels/numerics/equations/frames.hpp"
#include "kernels/numerics/riemann/riemann_table.hpp"

namespace fluxmarch {

// At most a share of one of the cell's fields, or of the speed of sound that is stored after them.
template <class T>
struct GentleChange {
    T share;
    int of_field;
};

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

    // Density and pressure must be positive, and a face must not carry off more than its cell has: neither may be twice
    // the cell's, and the pressure must pay for the kinetic energy of the change in velocity. Last, the speed of sound
    // must be below 1.41 times the face's.
    FLUXMARCH_INLINE T margin(const Fields& state, const Fields& cell, T sound) const {
        const T pressure = state[fields - 1];
        T slip = 0;
        for (int field = first_velocity; field < fields - 1; ++field) {
            slip = multiply_add(state[field] - cell[field], state[field] - cell[field], slip);
        }
        const T reserve =
            min(multiply_add(T(-0.5), state[0], cell[0]), multiply_add(T(-0.5), pressure, cell[fields - 1]));
        return min(min(reserve, multiply_add(-magnitude(state[0]), slip, pressure)),
                   multiply_add(state[0], sound * sound, T(-0.5) * law.gamma * pressure));
    }

    // Changes from a cell to its face that leave a margin, whatever the other fields do.
    GentleChange<T> gentle_change(int field) const {
        const bool is_velocity = field >= first_velocity && field < fields - 1;
        return is_velocity ? GentleChange<T>{std::sqrt(T(0.5) / (law.gamma * Dimension)), fields}
                           : GentleChange<T>{T(0.3), field};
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
        const GasConserved<T, Frame::rest> carried =
            riemann.flux(Gas<T>{law.gamma, law.energy_of_pressure, sound}, seen(left), seen(right));
        Fluxes result{{carried.mass}};
        frame.join(carried.momentum, carried.along, result, first_velocity);
        result[fields - 1] = carried.energy;
        return result;
    }
};

}  // namespace fluxmarch
