#pragma once

#include "kernels/equations/gas.hpp"

namespace fluxmarch {

// Two outer waves with Davis's speeds, and the contact between them, which it keeps sharp.
struct Hllc {
    static constexpr const char* name = "hllc";

    template <class T, int Along>
    FLUXMARCH_INLINE static GasAmounts<T, Along> flux(Gas<T> law, const GasState<T, Along>& left,
                                                      const GasState<T, Along>& right) {
        const T left_sound = law.sound_speed(left.density, left.pressure);
        const T right_sound = law.sound_speed(right.density, right.pressure);
        const T slowest = min(left.speed - left_sound, right.speed - right_sound);
        const T fastest = max(left.speed + left_sound, right.speed + right_sound);
        // The mass that each outer wave sweeps up.
        const T left_mass = left.density * (slowest - left.speed);
        const T right_mass = right.density * (fastest - right.speed);
        const T contact = ((right.pressure - left.pressure) + (left_mass * left.speed - right_mass * right.speed)) /
                          (left_mass - right_mass);

        const bool is_left = contact >= T(0);
        const auto side = GasState<T, Along>::either(is_left, left, right);
        const T wave = is_left ? slowest : fastest;
        const T compression = (contact - side.speed) / (wave - contact);
        // The jump in the amounts across that wave, over the compression.
        GasAmounts<T, Along> jump = law.amounts(side);
        jump.momentum = side.density * wave;
        jump.energy += side.pressure + (is_left ? left_mass : right_mass) * contact;
        return law.flux(side).plus(compression * (is_left ? min(slowest, T(0)) : max(fastest, T(0))), jump);
    }
};

}  // namespace fluxmarch
