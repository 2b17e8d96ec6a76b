// How a case is discretised in space, as plain numbers.
#pragma once

#include <optional>

#include "kernels/numerics/maths/quadrature.hpp"
#include "kernels/numerics/reconstruction/gradient_limiters.hpp"
#include "kernels/numerics/reconstruction/limiters.hpp"

namespace fluxmarch {

// `central` is `blended` with a blend of 1. `nodal` is that weighted by distance, for uneven meshes alone.
enum class ConvectionKind {
    upwind,
    blended,
    nodal,
    sensor,
    muscl,
    wide,
    wide_sensor,
    weno5,
    lax_wendroff,
    lax_friedrichs,
    beam_warming
};

// A wide face value is (P + E)/2 less these shares of the second differences at P and at E.
struct CurvatureWeights {
    double upwind = 0;
    double downwind = 0;
};

// Patankar's A(Pe), which weakens diffusion as the Peclet number of a face grows.
enum class PecletWeighting { none, hybrid, power_law, exponential };

struct Scheme {
    ConvectionKind convection = ConvectionKind::muscl;
    double blend = 0;
    CurvatureWeights curvature{};
    PecletWeighting peclet_weighting = PecletWeighting::none;
    // Rows of Limiters, and of the law's Riemanns.
    int limiter = 0;
    int riemann = 0;
    // On an unstructured mesh, in place of `limiter`.
    std::optional<GradientLimiter> gradient_limiter{};

    // Whether weno5 has the weights of Jiang and Shu, and not those of WENO-Z.
    bool has_classic_weights = false;
    // Whether weno5 reconstructs the strengths of the waves, as it does for a law that has_waves.
    bool is_in_waves = false;

    // Whether the face behind an inlet of zero gradient is upwind. Such an inlet copies its cell, and a stencil that
    // damps nothing would let that cell drift for ever.
    bool anchors_inlets = false;

    // The share of the third difference that is taken off the first in a diffusive flux.
    double third_difference = 0;
    bool corrects_skew = true;
    // Bounded diffusion: the non-orthogonal correction allows for jumps in the diffusivity, and makes no new extrema.
    // It is never set on an orthogonal mesh, which has no such correction.
    bool limits_skew = false;
    bool takes_arithmetic_mean = false;
    Quadrature quadrature = Quadrature::gauss;
};

// Whether it is the Riemann flux of two reconstructed states, and no blend of fluxes.
FLUXMARCH_INLINE bool is_reconstruction(const Scheme& scheme) {
    return scheme.convection == ConvectionKind::upwind || scheme.convection == ConvectionKind::muscl ||
           scheme.convection == ConvectionKind::weno5;
}

// Whether its flux depends on dt, so that it has no form for Runge-Kutta stages.
constexpr bool is_one_step(ConvectionKind kind) {
    return kind == ConvectionKind::lax_wendroff || kind == ConvectionKind::lax_friedrichs ||
           kind == ConvectionKind::beam_warming;
}

inline bool is_wide(const Scheme& scheme) {
    return scheme.convection == ConvectionKind::wide || scheme.convection == ConvectionKind::wide_sensor;
}

// muscl and the sensors.
inline bool uses_slopes(const Scheme& scheme) {
    return scheme.convection == ConvectionKind::muscl || scheme.convection == ConvectionKind::sensor ||
           scheme.convection == ConvectionKind::wide_sensor;
}

inline bool is_central(const Scheme& scheme) {
    return (scheme.convection == ConvectionKind::blended && scheme.blend == 1) ||
           scheme.convection == ConvectionKind::nodal;
}

inline bool is_symmetric(const Scheme& scheme) {
    return is_central(scheme) || (scheme.convection == ConvectionKind::wide && scheme.blend == 1 &&
                                  scheme.curvature.upwind == scheme.curvature.downwind);
}

// Whether its convection makes no new extrema at a small enough step.
inline bool is_bounded(const Scheme& scheme) {
    if (scheme.gradient_limiter) {
        return scheme.gradient_limiter == GradientLimiter::barth_jespersen ||
               scheme.gradient_limiter == GradientLimiter::minmod;
    }
    if (scheme.convection == ConvectionKind::muscl) {
        return Limiters::visit(scheme.limiter, [](auto limiter) { return decltype(limiter)::is_bounded; });
    }
    return scheme.convection == ConvectionKind::upwind || scheme.convection == ConvectionKind::sensor ||
           scheme.convection == ConvectionKind::lax_friedrichs ||
           (scheme.convection == ConvectionKind::blended && scheme.blend == 0);
}

// Whether a dirichlet outlet must hide its value as far as diffusion is too weak to bring it in. A limiter sees to
// that by itself, and `central` carries the value unchanged.
inline bool eases_outlets(const Scheme& scheme) {
    return !is_bounded(scheme) && scheme.convection != ConvectionKind::blended &&
           scheme.convection != ConvectionKind::nodal;
}

// The nearest linear scheme whose flux reads only the two cells at its face.
inline Scheme two_point_part(const Scheme& scheme) {
    Scheme part;
    part.convection = scheme.convection;
    part.blend = scheme.blend;
    part.peclet_weighting = scheme.peclet_weighting;
    part.anchors_inlets = scheme.anchors_inlets;
    part.corrects_skew = false;
    if (scheme.convection == ConvectionKind::wide && scheme.curvature.upwind == scheme.curvature.downwind) {
        // Upwind would damp what a symmetric stencil does not, and corrections to it would converge slowly.
        part.convection = ConvectionKind::blended;
    } else if (scheme.convection != ConvectionKind::blended && scheme.convection != ConvectionKind::nodal) {
        part.convection = ConvectionKind::upwind;
    }
    return part;
}

}  // namespace fluxmarch
