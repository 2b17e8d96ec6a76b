#pragma once

#include "kernels/numerics/equations/gas.hpp"

namespace fluxmarch {

// Two outer waves at speeds that bound both sides' sound waves, and the contact between them, which it keeps sharp.
struct Hllc {
    static constexpr const char* name = "hllc";

    template <class T, int Along>
    FLUXMARCH_INLINE static GasConserved<T, Along> flux(Gas<T> law, const GasState<T, Along>& left,
                                                        const GasState<T, Along>& right) {
        const T slowest = min(left.speed, right.speed) - law.fastest_sound;
        const T fastest = max(left.speed, right.speed) + law.fastest_sound;
        // The mass that each outer wave sweeps up.
        const T left_mass = left.density * (slowest - left.speed);
        const T right_mass = right.density * (fastest - right.speed);
        const T push = (left.pressure - right.pressure) + (right_mass * right.speed - left_mass * left.speed);
        const T inertia = right_mass - left_mass;
        const T contact = push / inertia;

        // The side is chosen by weights of 0 and 1. Given a condition, a compiler works out the rest for both.
        const T sign = std::copysign(T(0.5), push);
        const auto pick = [of_left = T(0.5) + sign, of_right = T(0.5) - sign](T on_left, T on_right) {
            return multiply_add(of_left, on_left, of_right * on_right);
        };
        GasState<T, Along> side{
            pick(left.density, right.density), pick(left.speed, right.speed), pick(left.pressure, right.pressure), {}};
        for (int axis = 0; axis < Along; ++axis) {
            side.along[axis] = pick(left.along[axis], right.along[axis]);
        }
        const T wave = pick(slowest, fastest);
        // (contact - speed) / (wave - contact), without waiting for the first division.
        const T compression = multiply_add(-inertia, side.speed, push) / multiply_add(inertia, wave, -push);
        // The jump in the conserved state across that wave, over the compression.
        GasConserved<T, Along> jump = law.conserved(side);
        jump.momentum = side.density * wave;
        jump.energy += multiply_add(side.density * (wave - side.speed), contact, side.pressure);
        // The wave counts only if it has left the face on its own side.
        return law.flux(side).plus(compression * (T(0.5) * wave - sign * magnitude(wave)), jump);
    }
};

}  // namespace fluxmarch
