// Hancock's predictor: a cell's states at its faces move on by half a step, with the physical fluxes of those states.
#pragma once

#include "kernels/numerics/equations/cell_term.hpp"
#include "kernels/numerics/reconstruction/limiters.hpp"
#include "kernels/numerics/riemann/face_law.hpp"

namespace fluxmarch {

// The flux of a state that lies on both sides of a face, with the extra entries that a nonconservative term reads.
template <class Face>
FLUXMARCH_INLINE typename Face::Fluxes consistent_flux(const Face& face, const typename Face::State& state) {
    if constexpr (Face::Law::extra_fluxes > 0) {
        return Face::Law::Riemanns::First::flux(face, state, state);
    } else {
        return face.flux(state);
    }
}

// What a cell loses through a face that has this state, per unit area. `fall` is as in CellFaces.
template <class Face, class State, class T>
FLUXMARCH_INLINE State loss_through(Face face, const State& cell, const State& state, [[maybe_unused]] T fall) {
    const auto& law = face.law;
    if constexpr (Face::Law::has_primitive_predictor) {
        return law.primitive_loss(cell, law.state_from([&](int field) { return state[field] - cell[field]; }),
                                  face.normal);
    } else {
        auto fluxes = consistent_flux(face, state);
        State loss = law.state_from([&](int field) { return entry(fluxes, field); });
        if constexpr (may_have_cell_term<typename Face::Law>) {
            if (has_cell_term(law)) {
                face.area = 1;
                State term = face_term(face, cell, fluxes, fall).rate;
                law.for_each_field([&](int field) { loss[field] -= term[field]; });
            }
        }
        return loss;
    }
}

// How a cell's primitive state changes when it gains `factor` times `loss`.
template <class Law, class State, class T>
FLUXMARCH_INLINE State primitive_change(const Law& law, const State& cell, const State& loss, T factor) {
    if constexpr (Law::has_primitive_form && !Law::has_primitive_predictor) {
        State conserved = law.to_conserved(cell);
        State moved = law.to_primitive(
            law.state_from([&](int field) { return multiply_add(factor, loss[field], conserved[field]); }));
        return law.state_from([&](int field) { return moved[field] - cell[field]; });
    } else {
        return law.state_from([&](int field) { return factor * entry(loss, field); });
    }
}

// What forces need to know of a sweep.
template <class T>
struct SweepForces {
    T step = 0;
    // Along its axis.
    T gravity = 0;
};

// How far half a step moves a cell that rises by `change` from its centre to the face ahead. `ratio` is dt over the
// cell's width and density, and is negative if that face lies against the normal.
template <class Face, class State, class T>
FLUXMARCH_INLINE State half_step_drift(const Face& face, const State& cell, const State& change, T ratio,
                                       [[maybe_unused]] SweepForces<T> forces) {
    using Law = typename Face::Law;
    const Law& law = face.law;
    if constexpr (Law::is_linear) {
        return -(ratio * face.normal.speed) * change;
    } else if constexpr (Law::is_quadratic) {
        return -(ratio * face.wave_speed(cell)) * change;
    } else if constexpr (Law::has_primitive_predictor) {
        return law.after_half_step(cell,
                                   primitive_change(law, cell, law.primitive_loss(cell, change, face.normal), -ratio),
                                   T(0.5) * forces.step, face.normal);
    } else {
        FaceStates<typename Face::Fluxes> fluxes{
            consistent_flux(face, law.state_from([&](int field) { return entry(cell, field) - entry(change, field); })),
            consistent_flux(face,
                            law.state_from([&](int field) { return entry(cell, field) + entry(change, field); }))};
        State loss = law.state_from([&](int field) { return entry(fluxes.right, field) - entry(fluxes.left, field); });
        if constexpr (may_have_cell_term<Law>) {
            if (has_cell_term(law)) {
                // Against the normal the two faces trade places, which the sign of the ratio makes up for.
                State term =
                    axis_term(face, cell, fluxes, T(0.5) * forces.gravity * forces.step / (ratio != 0 ? ratio : T(1)))
                        .rate;
                law.for_each_field([&](int field) { loss[field] -= term[field]; });
            }
        }
        return primitive_change(law, cell, loss, T(-0.5) * ratio);
    }
}

// A limiter alone does not keep a nonlinear scalar law bounded, since the cell behind may be faster. This cuts the
// predicted change to a face to what the differences beside the cell allow. In a smooth field it does nothing.
// `courant` is the larger of the two cells', towards that face.
template <class T>
FLUXMARCH_INLINE T bounded_prediction(T change, T behind, T ahead, T courant) {
    // Nearly (1 - C) / C, and never more.
    const T slack = T(1) - courant;
    const T most = min(magnitude(multiply_add(slack, slack, slack) * behind), magnitude(ahead));
    return clamp(change, -most, most);
}

// Where the flux is not convex, the cells' speeds do not bound those between them. This one serves up to C = 1/2.
template <class Face, class T>
FLUXMARCH_INLINE T bounded_prediction(const Face& face, T cell, T change, FaceStates<T> differences, T ratio) {
    const T behind = differences.left;
    const T ahead = differences.right;
    if constexpr (Face::Law::is_convex) {
        const T courant = max(ratio * face.wave_speed(cell), ratio * face.wave_speed(cell - behind));
        return bounded_prediction(change, behind, ahead, courant);
    } else {
        return within_both(change, behind, ahead);
    }
}

// The share of its predicted changes that a cell of an unstructured mesh may take. Each must lie within the `room` to
// the nearer extreme of the stencil. So must the mean of what stays in the cell, once the faces have carried off the
// excess `carried`, in a step of this Courant number.
template <class T>
FLUXMARCH_INLINE T bounded_share(T largest_change, T carried, T courant, T room) {
    // As the larger of two shares of the room, which takes one division.
    const T staying = max(T(1) - courant, T(0));
    const bool is_drained = magnitude(carried) > staying * largest_change;
    // At the very bound, round-off would choose the sign of a result of 0, and with it the way that a wave runs.
    const T allowed = T(0.999) * (is_drained ? staying * room : room);
    const T wanted = is_drained ? magnitude(carried) : largest_change;
    return wanted > allowed ? allowed / wanted : T(1);
}

// Beside a cell that takes two steps to its one, a face's state lies this far before its predicted value in the first
// of them, and beyond it in the second. Both must lie within the `room`, as the largest predicted change does.
template <class T>
FLUXMARCH_INLINE T bounded_swing(T drift, T largest_change, T room) {
    const T most = max(T(0.999) * room - largest_change, T(0));
    return clamp(T(0.5) * drift, -most, most);
}

}  // namespace fluxmarch
