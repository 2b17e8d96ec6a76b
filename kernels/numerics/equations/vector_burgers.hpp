#pragma once

#include "kernels/numerics/equations/frames.hpp"
#include "kernels/numerics/riemann/riemann_table.hpp"

namespace fluxmarch {

// The component across a face takes Burgers' flux. Of each other one, a cell takes the jump from its own value to the
// Riemann state's, at the mean of their two speeds: any other speed moves a shock wrongly unless it lies along the
// face. That is the flux u u / 2 and a product which needs the Riemann state, so that state follows the fluxes.
template <class T, int Dimension>
struct VectorBurgers {
    static constexpr int dimension = Dimension;
    static constexpr int fields = Dimension;
    static constexpr int fluxes = 2 * fields;
    static constexpr int first_velocity = 0;
    static constexpr bool has_sound = false;

    using Fields = Array<T, fields>;
    using Fluxes = Array<T, fluxes>;
    using Riemanns = RiemannFluxes;

    FLUXMARCH_INLINE static T margin(const Fields& /*state*/, const Fields& /*cell*/, T /*sound*/) { return 1; }
    FLUXMARCH_INLINE static T sound_speed(const Fields& /*state*/) { return 0; }

    template <class Riemann, class Frame>
    FLUXMARCH_INLINE Fluxes flux(Riemann riemann, const Frame& frame, const Fields& left, const Fields& right,
                                 T /*sound*/) const {
        Array<T, Frame::rest + 1> left_along{};
        Array<T, Frame::rest + 1> right_along{};
        const T left_speed = frame.split(left, 0, left_along);
        const T right_speed = frame.split(right, 0, right_along);
        const T forward = max(left_speed, T(0));
        const T backward = min(right_speed, T(0));
        // A shock that stands on the face has the mean of its two states. At a mirror, round-off must not choose its
        // side.
        const T drift = forward + backward;
        const bool stands = magnitude(drift) <= T(sizeof(T) == sizeof(float) ? 1e-4 : 1e-9) * (forward - backward);
        const T in_fan = right_speed > left_speed ? right_speed / (right_speed - left_speed) : T(0.5);
        const T of_left = stands ? in_fan : (drift > 0 ? T(1) : T(0));
        const T of_right = 1 - of_left;
        Array<T, Frame::rest + 1> carried{};
        Array<T, Frame::rest + 1> along{};
        for (int axis = 0; axis < Frame::rest; ++axis) {
            carried[axis] = T(0.5) * (of_left * forward * left_along[axis] + of_right * backward * right_along[axis]);
            along[axis] = of_left * left_along[axis] + of_right * right_along[axis];
        }
        Fluxes result{};
        frame.join(riemann.flux(Burgers<T>{1}, left_speed, right_speed), carried, result, 0);
        frame.join(of_left * forward + of_right * backward, along, result, fields);
        return result;
    }

    // What a cell takes back of the flux out through one face. Over all faces this is (u div u - u . grad u) / 2.
    FLUXMARCH_INLINE static Fields product(const AnyNormal<T, Dimension>& outward, const Fluxes& out,
                                           const Fields& own) {
        Fields result{};
        for (int field = 0; field < fields; ++field) {
            result[field] =
                T(0.5) * (outward.across(out, fields) * own[field] - outward.across(own, 0) * out[fields + field]);
        }
        return result;
    }
};

}  // namespace fluxmarch
