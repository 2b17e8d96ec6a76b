// An ideal gas in the frame of one face.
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

// Conserved quantities per unit volume, or their fluxes.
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
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < Along; ++axis) {
            sum.along[axis] = multiply_add(factor, other.along[axis], along[axis]);
        }
        return sum;
    }
};

template <class T>
struct IdealGas {
    T gamma;
    // 1 / (gamma - 1).
    T energy_of_pressure;

    static IdealGas of(double gamma) { return {static_cast<T>(gamma), static_cast<T>(1 / (gamma - 1))}; }

    FLUXMARCH_INLINE T sound_speed(T density, T pressure) const { return std::sqrt(gamma * pressure / density); }

    template <int Along>
    FLUXMARCH_INLINE GasConserved<T, Along> conserved(const GasState<T, Along>& state) const {
        GasConserved<T, Along> u{state.density, state.density * state.speed, 0, {}};
        T twice_kinetic = u.momentum * state.speed;
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < Along; ++axis) {
            u.along[axis] = state.density * state.along[axis];
            twice_kinetic = multiply_add(u.along[axis], state.along[axis], twice_kinetic);
        }
        u.energy = multiply_add(T(0.5), twice_kinetic, energy_of_pressure * state.pressure);
        return u;
    }

    template <int Along>
    FLUXMARCH_INLINE GasConserved<T, Along> flux(const GasState<T, Along>& state) const {
        const GasConserved<T, Along> u = conserved(state);
        GasConserved<T, Along> f{
            u.momentum, u.momentum * state.speed + state.pressure, (u.energy + state.pressure) * state.speed, {}};
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < Along; ++axis) {
            f.along[axis] = u.momentum * state.along[axis];
        }
        return f;
    }
};

}  // namespace fluxmarch
