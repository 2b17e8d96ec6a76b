// The Euler equations of an ideal gas, as one face sees them.
#pragma once

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// `speed` runs along the face's normal, and `along` holds the rest of the velocity.
template <class T, int Along>
struct GasState {
    T density;
    T speed;
    T pressure;
    // Its last entry is spare, since no array may be empty.
    Array<T, Along + 1> along;
};

// Amounts per unit volume, or their fluxes.
template <class T, int Along>
struct GasConserved {
    T mass;
    T momentum;
    T energy;
    Array<T, Along + 1> along;

    FLUXMARCH_INLINE GasConserved plus(T factor, const GasConserved& other) const {
        GasConserved sum{multiply_add(factor, other.mass, mass),
                         multiply_add(factor, other.momentum, momentum),
                         multiply_add(factor, other.energy, energy),
                         {}};
        for (int axis = 0; axis < Along; ++axis) {
            sum.along[axis] = multiply_add(factor, other.along[axis], along[axis]);
        }
        return sum;
    }
};

template <class T>
struct Gas {
    T gamma;
    // 1 / (gamma - 1).
    T energy_of_pressure;
    // At a face: the faster of the speeds of sound in its two cells.
    T fastest_sound = 0;

    static Gas of(double gamma) { return {static_cast<T>(gamma), static_cast<T>(1 / (gamma - 1))}; }

    FLUXMARCH_INLINE T sound_speed(T density, T pressure) const { return std::sqrt(gamma * pressure / density); }

    template <int Along>
    FLUXMARCH_INLINE GasConserved<T, Along> conserved(const GasState<T, Along>& state) const {
        GasConserved<T, Along> held{state.density, state.density * state.speed, 0, {}};
        T twice_kinetic = held.momentum * state.speed;
        for (int axis = 0; axis < Along; ++axis) {
            held.along[axis] = state.density * state.along[axis];
            twice_kinetic = multiply_add(held.along[axis], state.along[axis], twice_kinetic);
        }
        held.energy = multiply_add(T(0.5), twice_kinetic, energy_of_pressure * state.pressure);
        return held;
    }

    template <int Along>
    FLUXMARCH_INLINE GasConserved<T, Along> flux(const GasState<T, Along>& state) const {
        const GasConserved<T, Along> held = conserved(state);
        GasConserved<T, Along> carried{held.momentum,
                                       held.momentum * state.speed + state.pressure,
                                       (held.energy + state.pressure) * state.speed,
                                       {}};
        for (int axis = 0; axis < Along; ++axis) {
            carried.along[axis] = held.momentum * state.along[axis];
        }
        return carried;
    }
};

}  // namespace fluxmarch
