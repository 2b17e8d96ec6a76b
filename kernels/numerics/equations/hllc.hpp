#pragma once

#include "kernels/numerics/equations/ideal_gas.hpp"

namespace fluxmarch {

// HLL with the contact wave restored, for a gas. The face's auxiliary value is the larger speed of sound of its cells.
struct Hllc {
    static constexpr const char* name = "hllc";

    template <class Face, class State>
    FLUXMARCH_INLINE static State flux(const Face& face, const State& left, const State& right) {
        const auto& law = face.law;
        return law.from_frame(in_frame(law.gas, face.auxiliary, law.most_lopsided, law.to_frame(left, face.normal),
                                       law.to_frame(right, face.normal)),
                              face.normal);
    }

    // The speeds of the outer waves add up to no more than `most_lopsided`. WENO leaves a slow wave of sound almost
    // undamped, and the end of a fan would overshoot, so there that is 0: both are as fast as the faster one.
    template <class T, int Along>
    FLUXMARCH_INLINE static GasConserved<T, Along> in_frame(IdealGas<T> gas, T sound, T most_lopsided,
                                                            const GasState<T, Along>& left,
                                                            const GasState<T, Along>& right) {
        const T least = min(left.speed, right.speed);
        const T most = max(left.speed, right.speed);
        const T s_left = min(least, most_lopsided - most) - sound;
        const T s_right = max(most, -most_lopsided - least) + sound;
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

// HLLC has no viscosity for shear, so a shock that lies along the faces breaks up: the carbuncle. Inside a shock a
// jump in the tangential velocity comes with one in pressure, and at a slip line it does not. So this damps shear as
// HLL does, as far as the jump in pressure pays for it. In 1-D it is HLLC.
struct ShockDampedHllc {
    static constexpr const char* name = "auto";

    template <class Face, class State>
    FLUXMARCH_INLINE static State flux(const Face& face, const State& left_state, const State& right_state) {
        using T = typename Face::T;
        constexpr int rest = decltype(Face::normal)::rest;
        const auto& law = face.law;
        GasState<T, rest> left = law.to_frame(left_state, face.normal);
        GasState<T, rest> right = law.to_frame(right_state, face.normal);
        GasConserved<T, rest> fluxes = Hllc::in_frame(law.gas, face.auxiliary, law.most_lopsided, left, right);
        if constexpr (Face::Law::dimension > 1) {
            // The slower of the two outer waves, or 0 in a supersonic flow.
            const T speed =
                max(face.auxiliary - max(min(left.speed, right.speed), -max(left.speed, right.speed)), T(0));
            const T full = T(0.5) * speed * min(left.density, right.density);
            T slip = 0;
            T work = 0;
            FLUXMARCH_WRITE_OUT
            for (int axis = 0; axis < rest; ++axis) {
                const T jump = right.along[axis] - left.along[axis];
                slip = multiply_add(jump, jump, slip);
                work = multiply_add(jump, right.along[axis] + left.along[axis], work);
            }
            // full * min(1, (most stress / full stress)^2), in an order that suits any units.
            const T most_stress = law.stress_of_pressure * (right.pressure - left.pressure);
            const T viscosity = min(most_stress * (most_stress / multiply_add(full, slip, least_normal<T>())), full);
            FLUXMARCH_WRITE_OUT
            for (int axis = 0; axis < rest; ++axis) {
                fluxes.along[axis] = multiply_add(viscosity, left.along[axis] - right.along[axis], fluxes.along[axis]);
            }
            fluxes.energy = multiply_add(T(-0.5) * viscosity, work, fluxes.energy);
        }
        return law.from_frame(fluxes, face.normal);
    }
};

}  // namespace fluxmarch
