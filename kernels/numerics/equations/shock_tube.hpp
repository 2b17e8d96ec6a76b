// The exact solution of a gas's Riemann problem. Each side is seen as the left one: the right is its mirror image.
#pragma once

#include "kernels/numerics/equations/ideal_gas.hpp"

namespace fluxmarch {

template <class T>
struct TubeSide {
    T density;
    T speed;
    T pressure;
    T sound;

    template <int Along>
    FLUXMARCH_INLINE static TubeSide of(IdealGas<T> gas, const GasState<T, Along>& state, T sign) {
        return {state.density, sign * state.speed, state.pressure, gas.sound_speed(state.density, state.pressure)};
    }

    struct Slowing {
        T value;
        T slope;
    };

    // By how much its wave slows the gas on the way to a pressure, and the derivative of that.
    FLUXMARCH_INLINE Slowing slowing(IdealGas<T> gas, T to_pressure) const {
        if (to_pressure > pressure) {
            const T shifted = to_pressure + pressure * (gas.gamma - 1) / (gas.gamma + 1);
            const T root = std::sqrt(2 / (gas.gamma + 1) / density) / std::sqrt(shifted);
            return {(to_pressure - pressure) * root, root * (1 - (to_pressure - pressure) / (2 * shifted))};
        }
        const T sound_ratio = std::pow(to_pressure / pressure, (gas.gamma - 1) / (2 * gas.gamma));
        return {2 * sound * gas.energy_of_pressure * (sound_ratio - 1),
                sound * sound_ratio / (gas.gamma * to_pressure)};
    }
};

// One side's wave, and the gas behind it.
template <class T>
struct TubeWave {
    // Of its two edges, which are one in a shock.
    T head;
    T tail;
    T density;
    T speed;

    FLUXMARCH_INLINE static TubeWave to(T pressure, IdealGas<T> gas, const TubeSide<T>& side) {
        const T ratio = pressure / side.pressure;
        const T speed = side.speed - side.slowing(gas, pressure).value;
        if (ratio > 1) {
            const T limit = (gas.gamma - 1) / (gas.gamma + 1);
            const T shock = side.speed - side.sound * std::sqrt((gas.gamma + 1) / (2 * gas.gamma) * (ratio + limit));
            return {shock, shock, side.density * (ratio + limit) / (limit * ratio + 1), speed};
        }
        return {side.speed - side.sound, speed - side.sound * std::pow(ratio, (gas.gamma - 1) / (2 * gas.gamma)),
                side.density * std::pow(ratio, 1 / gas.gamma), speed};
    }
};

// The pressure between the waves, which is 0 if they leave a vacuum.
template <class T>
FLUXMARCH_INLINE T star_pressure(IdealGas<T> gas, const TubeSide<T>& left, const TubeSide<T>& mirrored_right) {
    const TubeSide<T>& right = mirrored_right;
    const T closing = left.speed + right.speed;
    const T room = left.sound + right.sound + closing * (gas.gamma - 1) / 2;
    if (!(room > 0)) {
        return 0;
    }
    // This is exact for two fans.
    const T power = (gas.gamma - 1) / (2 * gas.gamma);
    const T lower = min(left.pressure, right.pressure);
    T pressure = lower * std::pow(room / (left.sound * std::pow(lower / left.pressure, power) +
                                          right.sound * std::pow(lower / right.pressure, power)),
                                  1 / power);
    if (pressure <= lower) {
        return pressure;
    }
    // The slowing is concave, so Newton's method climbs to the root from below and never passes it.
    pressure = lower;
    FLUXMARCH_KEEP_LOOP
    for (int iteration = 0; iteration < 100; ++iteration) {
        const auto one = left.slowing(gas, pressure);
        const auto other = right.slowing(gas, pressure);
        const T rise = (closing - (one.value + other.value)) / (one.slope + other.slope);
        pressure += rise;
        if (!(rise > T(sizeof(T) == sizeof(float) ? 1e-4 : 1e-9) * pressure)) {
            break;
        }
    }
    return pressure;
}

// The gas that stays at the place of the jump.
template <class T, int Along>
FLUXMARCH_LONG GasState<T, Along> state_at_jump(IdealGas<T> gas, const GasState<T, Along>& left,
                                                const GasState<T, Along>& right) {
    const auto left_side = TubeSide<T>::of(gas, left, T(1));
    const auto right_side = TubeSide<T>::of(gas, right, T(-1));
    const T pressure = star_pressure(gas, left_side, right_side);
    const auto left_wave = TubeWave<T>::to(pressure, gas, left_side);
    const auto right_wave = TubeWave<T>::to(pressure, gas, right_side);
    const bool is_left = left_wave.speed >= right_wave.speed;
    const TubeSide<T> side = is_left ? left_side : right_side;
    const TubeWave<T> wave = is_left ? left_wave : right_wave;
    const T sign = is_left ? T(1) : T(-1);
    const GasState<T, Along> state = is_left ? left : right;
    if (wave.tail <= 0) {
        return {wave.density, T(0.5) * (left_wave.speed - right_wave.speed), pressure, state.along};
    }
    if (wave.head < 0) {
        const T sonic = (2 * side.sound + (gas.gamma - 1) * side.speed) / (gas.gamma + 1);
        const T ratio = sonic / side.sound;
        const T thinning = std::pow(ratio, 2 * gas.energy_of_pressure);
        return {side.density * thinning, sign * sonic, side.pressure * thinning * ratio * ratio, state.along};
    }
    return state;
}

}  // namespace fluxmarch
