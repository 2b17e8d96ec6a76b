// The fluxes that need only a law's physical flux and bounds on its wave speeds, and so serve every law.
#pragma once

#include "kernels/numerics/maths/state.hpp"

namespace fluxmarch {

// Solver::combine(speeds, u, f) is the flux of one field, from its conserved values and physical fluxes.
template <class Solver>
struct FieldByField {
    template <class Face, class State>
    FLUXMARCH_INLINE static State flux(const Face& face, const State& left, const State& right) {
        const auto speeds = face.law.speeds_between(left, right, face.normal);
        const FaceStates<State> u{face.law.to_conserved(left), face.law.to_conserved(right)};
        const FaceStates<State> f{face.flux(left), face.flux(right)};
        return face.law.state_from([&](int field) {
            return Solver::combine(speeds, {entry(u.left, field), entry(u.right, field)},
                                   {entry(f.left, field), entry(f.right, field)});
        });
    }
};

// Local Lax-Friedrichs.
struct Rusanov : FieldByField<Rusanov> {
    static constexpr const char* name = "rusanov";

    template <class T>
    FLUXMARCH_INLINE static T combine(Speeds<T> speeds, FaceStates<T> u, FaceStates<T> f) {
        return T(0.5) * ((f.left + f.right) - speeds.largest() * (u.right - u.left));
    }
};

// Harten, Lax and van Leer: one constant state between the slowest and the fastest wave.
struct Hll : FieldByField<Hll> {
    static constexpr const char* name = "hll";

    template <class T>
    FLUXMARCH_INLINE static T combine(Speeds<T> speeds, FaceStates<T> u, FaceStates<T> f) {
        const T s_left = min(speeds.slowest, T(0));
        const T s_right = max(speeds.fastest, T(0));
        const T span = s_right - s_left;
        const T divisor = span == T(0) ? T(1) : span;
        const T of_left = span == T(0) ? T(0.5) : s_right / divisor;
        const T of_right = span == T(0) ? T(0.5) : -s_left / divisor;
        return (of_left * f.left + of_right * f.right) - span * (of_left * of_right) * (u.right - u.left);
    }
};

}  // namespace fluxmarch
