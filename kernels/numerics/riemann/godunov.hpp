#pragma once

#include "kernels/numerics/maths/state.hpp"

namespace fluxmarch {

// The flux of the exact solution of the Riemann problem, which the law must supply.
struct Godunov {
    static constexpr const char* name = "godunov";

    template <class Face, class State>
    FLUXMARCH_INLINE static State flux(const Face& face, const State& left, const State& right) {
        return face.law.godunov_flux(left, right, face.normal);
    }

    // For a scalar flux that is monotone between the two states.
    template <class T>
    FLUXMARCH_INLINE static T combine(Speeds<T> /*speeds*/, FaceStates<T> u, FaceStates<T> f) {
        return u.left <= u.right ? min(f.left, f.right) : max(f.left, f.right);
    }
};

}  // namespace fluxmarch
