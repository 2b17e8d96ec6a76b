#pragma once

#include "kernels/numerics/equations/law.hpp"

namespace fluxmarch {

// Linear transport. The flow is the mass flux.
template <class T>
struct Advection : ScalarLaw<Advection<T>, T> {
    static constexpr bool follows_flow = true;
    static constexpr bool is_linear = true;

    // All upwind fluxes agree on a linear law.
    using Riemanns = Table<Godunov>;

    FLUXMARCH_INLINE T flux(T q, NormalFlow<T> flow) const { return flow.speed * q; }
    FLUXMARCH_INLINE T wave_speed(T /*q*/, NormalFlow<T> flow) const { return flow.speed; }

    // A choice would be a branch in scalar code, and on an irregular mesh no processor can guess it.
    FLUXMARCH_INLINE T godunov_flux(T left, T right, NormalFlow<T> flow) const {
        return max(flow.speed, T(0)) * left + min(flow.speed, T(0)) * right;
    }
};

struct AdvectionEquation {
    static constexpr const char* name = "advection";

    template <class T, int Dimension>
    using Law = Advection<T>;

    static EquationInfo describe(int /*dimension*/) {
        EquationInfo info;
        info.takes_density = info.takes_field_names = true;
        return info;
    }
};

// Advection at rest.
struct DiffusionEquation : AdvectionEquation {
    static constexpr const char* name = "diffusion";

    static EquationInfo describe(int dimension) {
        EquationInfo info = AdvectionEquation::describe(dimension);
        info.convects = false;
        return info;
    }
};

}  // namespace fluxmarch
