#pragma once

#include "kernels/numerics/equations/law.hpp"
#include "kernels/numerics/riemann/quadratic.hpp"

namespace fluxmarch {

// The flow is the law's direction.
template <class T>
struct Burgers : ScalarLaw<Burgers<T>, T> {
    static constexpr bool follows_flow = true;
    static constexpr bool is_quadratic = true;

    using Riemanns = QuadraticRiemanns;

    FLUXMARCH_INLINE T flux(T q, NormalFlow<T> flow) const { return flow.speed * T(0.5) * (q * q); }
    FLUXMARCH_INLINE T wave_speed(T q, NormalFlow<T> flow) const { return flow.speed * q; }

    // A negative direction mirrors the problem.
    FLUXMARCH_INLINE T godunov_flux(T left, T right, NormalFlow<T> flow) const {
        const bool forward = flow.speed >= T(0);
        return flux(quadratic_riemann_state(forward ? left : right, forward ? right : left), flow);
    }
};

struct BurgersEquation {
    static constexpr const char* name = "burgers";

    template <class T, int Dimension>
    using Law = Burgers<T>;

    static EquationInfo describe(int /*dimension*/) { return {}; }
};

}  // namespace fluxmarch
