#pragma once

#include "kernels/numerics/equations/advection.hpp"
#include "kernels/numerics/equations/burgers.hpp"
#include "kernels/numerics/equations/shock_tube.hpp"

namespace fluxmarch {

// The flux of the exact solution of the Riemann problem between two states.
struct Godunov {
    static constexpr const char* name = "godunov";

    template <class T>
    FLUXMARCH_INLINE static T flux(Advection<T> law, T left, T right) {
        // A choice would be a branch in scalar code, and on an irregular mesh no processor can guess it.
        return max(law.speed, T(0)) * left + min(law.speed, T(0)) * right;
    }

    // The size of Burgers' q at the face. One expression serves shocks, rarefactions and the sonic point.
    template <class T>
    FLUXMARCH_INLINE static T state(T behind, T ahead) {
        return max(max(behind, T(0)), -ahead);
    }

    // A negative direction mirrors the problem.
    template <class T>
    FLUXMARCH_INLINE static T flux(Burgers<T> law, T left, T right) {
        const bool forward = law.speed >= T(0);
        return law.flux(state(forward ? left : right, forward ? right : left));
    }

    template <class T, int Along>
    FLUXMARCH_INLINE static GasConserved<T, Along> flux(Gas<T> law, const GasState<T, Along>& left,
                                                        const GasState<T, Along>& right) {
        return law.flux(state_at_jump(law, left, right));
    }
};

}  // namespace fluxmarch
