#pragma once

#include "kernels/fluxes/riemann_table.hpp"
#include "kernels/systems/frames.hpp"

namespace fluxmarch {

// The component across a face takes Burgers' flux. The others are carried at the speed of its Riemann state, which is
// one more flux: the law is not conservative, and each cell takes back that speed times its own velocity.
template <class T, int Dimension>
struct VectorBurgers {
    static constexpr int dimension = Dimension;
    static constexpr int fields = Dimension;
    static constexpr int fluxes = fields + 1;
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
        // A shock that stands on the face carries nothing. At a mirror, round-off must not choose its side.
        const T drift = forward + backward;
        const bool stands = magnitude(drift) <= T(sizeof(T) == sizeof(float) ? 1e-4 : 1e-9) * (forward - backward);
        const T carrier = stands ? T(0) : (drift > 0 ? forward : backward);
        Array<T, Frame::rest + 1> carried{};
        for (int axis = 0; axis < Frame::rest; ++axis) {
            carried[axis] = max(carrier, T(0)) * left_along[axis] + min(carrier, T(0)) * right_along[axis];
        }
        Fluxes result{};
        frame.join(riemann.flux(Burgers<T>{1}, left_speed, right_speed), carried, result, 0);
        result[fields] = carrier;
        return result;
    }

    // What a cell takes back of the flux out through one face. Over all faces this is the law's u div u.
    FLUXMARCH_INLINE static Fields product(const AnyNormal<T, Dimension>& outward, T area, const Fluxes& out,
                                           const Fields& own) {
        Array<T, Dimension + 1> along{};
        const T speed = outward.split(own, 0, along);
        for (int axis = 0; axis < Dimension; ++axis) {
            along[axis] *= out[fields];
        }
        Fields result{};
        outward.join(area * Burgers<T>{1}.flux(speed), along, result, 0);
        return result;
    }
};

}  // namespace fluxmarch
