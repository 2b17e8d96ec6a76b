#pragma once

#include "kernels/numerics/equations/ideal_gas.hpp"

namespace fluxmarch {

// HLL with the contact wave restored, for a gas. The face's auxiliary value is the larger speed of sound of its cells.
struct Hllc {
    static constexpr const char* name = "hllc";

    template <class Face, class State>
    FLUXMARCH_INLINE static State flux(const Face& face, const State& left, const State& right) {
        const auto& law = face.law;
        return law.from_frame(
            in_frame(law.gas, face.auxiliary, law.to_frame(left, face.normal), law.to_frame(right, face.normal)),
            face.normal);
    }

private:
    template <class T, int Along>
    FLUXMARCH_INLINE static GasConserved<T, Along> in_frame(IdealGas<T> gas, T sound, const GasState<T, Along>& left,
                                                            const GasState<T, Along>& right) {
        const T s_left = min(left.speed, right.speed) - sound;
        const T s_right = max(left.speed, right.speed) + sound;
        // Mass fluxes through the outer waves.
        const T m_left = left.density * (s_left - left.speed);
        const T m_right = right.density * (s_right - right.speed);
        // Speed of the contact wave.
        const T numerator = (left.pressure - right.pressure) + (m_right * right.speed - m_left * left.speed);
        const T denominator = m_right - m_left;
        const T s_star = numerator / denominator;

        // The upwind side K. A CPU chooses by weights of 0 and 1: given a condition, g++ works out the rest for both.
        const T sign = std::copysign(T(0.5), numerator);
        const auto pick = [=, of_left = T(0.5) + sign, of_right = T(0.5) - sign](T on_left, T on_right) {
            return is_device_code ? (std::signbit(numerator) ? on_right : on_left)
                                  : multiply_add(of_left, on_left, of_right * on_right);
        };
        GasState<T, Along> k{
            pick(left.density, right.density), pick(left.speed, right.speed), pick(left.pressure, right.pressure), {}};
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < Along; ++axis) {
            k.along[axis] = pick(left.along[axis], right.along[axis]);
        }
        const T s_k = pick(s_left, s_right);
        // (s_star - u_k) / (s_k - s_star), without waiting for the first division.
        const T compression =
            multiply_add(-denominator, k.speed, numerator) / multiply_add(denominator, s_k, -numerator);
        // (U_star - U_k) / compression.
        GasConserved<T, Along> jump = gas.conserved(k);
        jump.momentum = k.density * s_k;
        jump.energy += multiply_add(k.density * (s_k - k.speed), s_star, k.pressure);
        // F_k + s_k (U_star - U_k), or F_k alone if the flow is supersonic.
        return gas.flux(k).plus(compression * (T(0.5) * s_k - sign * magnitude(s_k)), jump);
    }
};

}  // namespace fluxmarch
