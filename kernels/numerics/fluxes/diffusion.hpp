// The diffusive flux through a face, from its conductance: the diffusivity over the distance between the centres.
#pragma once

#include "kernels/model/problem.hpp"

namespace fluxmarch {

template <class T>
struct Diffusion {
    // As in Scheme.
    T third_difference = 0;
    PecletWeighting peclet_weighting = PecletWeighting::none;
    // Whether the wave speed is the law's speed times q.
    bool is_nonlinear = false;

    static Diffusion of(const Scheme& scheme, EquationKind equation) {
        return {static_cast<T>(scheme.third_difference), scheme.peclet_weighting, equation == EquationKind::burgers};
    }

    FLUXMARCH_INLINE static T narrow_flux(T conductance, T left, T right) { return conductance * (left - right); }

    template <class Cells>
    FLUXMARCH_INLINE T wide_flux(T conductance, const Cells& cells) const {
        const T drop = cells(-1) - cells(0);
        return conductance * (drop + third_difference * (T(3) * drop - (cells(-2) - cells(1))));
    }

    // D A(Pe), where `speed` is the law's.
    FLUXMARCH_INLINE T peclet_weighted(T conductance, T speed, T left, T right) const {
        if (peclet_weighting == PecletWeighting::none || !(conductance > T(0))) {
            return conductance;
        }
        // Every A is zero long before the cap.
        const T peclet = min(magnitude(is_nonlinear ? speed * T(0.5) * (left + right) : speed) / conductance, T(1000));
        if (peclet_weighting == PecletWeighting::exponential) {
            return peclet > T(0) ? conductance * (peclet / std::expm1(peclet)) : conductance;
        }
        const T base = max(T(1) - peclet * (peclet_weighting == PecletWeighting::hybrid ? T(0.5) : T(0.1)), T(0));
        return conductance *
               (peclet_weighting == PecletWeighting::hybrid ? base : base * (base * base) * (base * base));
    }

    // Only upwind convection goes with fading, so kernels of other schemes need not carry it.
    template <bool MayWeight = true, class Cells>
    FLUXMARCH_INLINE T flux(T conductance, T speed, const Cells& cells) const {
        if (third_difference != T(0)) {
            return wide_flux(conductance, cells);
        }
        return narrow_flux(MayWeight ? peclet_weighted(conductance, speed, cells(-1), cells(0)) : conductance,
                           cells(-1), cells(0));
    }

    // Out through a boundary of a given value, over half a cell. The wide stencil's ghost cells mirror about that
    // value.
    FLUXMARCH_INLINE T boundary_flux(T conductance, T speed, T inner, T cell, T value) const {
        const T drop = cell - value;
        return peclet_weighted(conductance, speed, cell, value) *
               (drop + third_difference * (T(2) * drop - (inner - cell)));
    }
};

}  // namespace fluxmarch
