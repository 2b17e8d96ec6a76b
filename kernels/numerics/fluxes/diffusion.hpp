// The diffusive flux through a face, from its conductance: the diffusivity over the distance between the centres.
#pragma once

#include "kernels/numerics/fluxes/scheme.hpp"

namespace fluxmarch {

template <class T>
struct Diffusion {
    // As in Scheme.
    T third_difference = 0;
    PecletWeighting peclet_weighting = PecletWeighting::none;

    static Diffusion of(const Scheme& scheme) {
        return {static_cast<T>(scheme.third_difference), scheme.peclet_weighting};
    }

    FLUXMARCH_INLINE static T narrow_flux(T conductance, T left, T right) { return conductance * (left - right); }

    template <class Cells>
    FLUXMARCH_INLINE T wide_flux(T conductance, const Cells& cells) const {
        const T drop = cells(-1) - cells(0);
        return conductance * (drop + third_difference * (T(3) * drop - (cells(-2) - cells(1))));
    }

    // D A(Pe), at the wave speed of the mean state. Only scalar laws have it.
    template <class Face>
    FLUXMARCH_INLINE T weighted(T conductance, [[maybe_unused]] const Face& face, T left, T right) const {
        if constexpr (Face::Law::is_scalar) {
            if (peclet_weighting != PecletWeighting::none && conductance > T(0)) {
                // Every A is zero long before the cap.
                const T peclet = min(magnitude(face.wave_speed(T(0.5) * (left + right))) / conductance, T(1000));
                return conductance * weight_at(peclet);
            }
        }
        return conductance;
    }

    // Only first order goes with Peclet weighting, so the kernels of other schemes need not carry it.
    template <bool MayWeight = true, class Face, class Cells>
    FLUXMARCH_INLINE T flux(T conductance, const Face& face, const Cells& cells) const {
        if (Face::Law::is_scalar && third_difference != T(0)) {
            return wide_flux(conductance, cells);
        }
        return narrow_flux(MayWeight ? weighted(conductance, face, cells(-1), cells(0)) : conductance, cells(-1),
                           cells(0));
    }

    // Out through a boundary of a given value, over half a cell. The wide stencil's ghost cells mirror about it.
    template <class Face>
    FLUXMARCH_INLINE T boundary_flux(T conductance, const Face& face, T inner, T cell, T value) const {
        const T drop = cell - value;
        return weighted(conductance, face, cell, value) * (drop + third_difference * (T(2) * drop - (inner - cell)));
    }

    // A(Pe), if there is a weighting.
    FLUXMARCH_INLINE T weight_at(T peclet) const {
        if (peclet_weighting == PecletWeighting::exponential) {
            return peclet > T(0) ? peclet / std::expm1(peclet) : T(1);
        }
        const bool is_hybrid = peclet_weighting == PecletWeighting::hybrid;
        const T base = max(T(1) - peclet * (is_hybrid ? T(0.5) : T(0.1)), T(0));
        return is_hybrid ? base : base * (base * base) * (base * base);
    }
};

}  // namespace fluxmarch
