// A law at one face, which is what a numerical flux is given. States are primitive.
#pragma once

#include "kernels/numerics/maths/normals.hpp"
#include "kernels/numerics/maths/state.hpp"

namespace fluxmarch {

// The normal of a scalar law is as long as the face is large. That of a system is a unit vector.
template <class ItsLaw, class Normal>
struct FaceLaw {
    using Law = ItsLaw;
    using T = typename Law::Number;
    using State = typename Law::State;
    using Fluxes = typename Law::Fluxes;

    Law law;
    Normal normal;
    // Of a system.
    T area = 1;
    // The larger auxiliary value of the face's two cells.
    T auxiliary = 0;

    FLUXMARCH_INLINE State flux(const State& state) const { return law.flux(state, normal); }
    // Of a scalar law.
    FLUXMARCH_INLINE T wave_speed(T q) const { return law.wave_speed(q, normal); }

    FLUXMARCH_INLINE T largest_speed(const State& state, T its_auxiliary) const {
        return law.wave_speeds(state, normal, its_auxiliary).largest();
    }

    // What the face adds to the step rate of the cell on its left. A nonlinear wave may cross either way within a
    // step, so each cell takes half of it. No other face sees a faster wave between the states, so that counts whole.
    FLUXMARCH_INLINE T outward_rate(const FaceStates<State>& cells, const FaceStates<T>& auxiliaries) const {
        if constexpr (Law::is_linear) {
            return max(normal.speed, T(0));
        } else {
            const T half =
                T(0.5) * area *
                max(largest_speed(cells.right, auxiliaries.right), largest_speed(cells.left, auxiliaries.left));
            if constexpr (Law::is_convex) {
                return half;
            } else {
                const T between = area * law.speeds_between(cells.left, cells.right, normal).largest();
                return is_finite(between) ? between - half : infinite<T>();
            }
        }
    }

    // Positive if the flux can take both reconstructed states.
    FLUXMARCH_INLINE T margin(const FaceStates<State>& states, const FaceStates<State>& cells) const {
        return Law::prepares_states ? T(1)
                                    : min(law.margin(states.left, cells.left, auxiliary),
                                          law.margin(states.right, cells.right, auxiliary));
    }
};

// Any row of the law's table, which saves a copy of each kernel for each flux.
struct ChosenRiemann {
    int row;

    template <class Face, class State>
    FLUXMARCH_INLINE typename Face::Fluxes flux(const Face& face, const State& left, const State& right) const {
        return Face::Law::Riemanns::visit(row, [&](auto riemann) { return riemann.flux(face, left, right); });
    }
};

// The same by a call, which keeps a kernel short and quick to compile.
struct CalledRiemann {
    int row;

    template <class Face, class State>
    FLUXMARCH_INLINE typename Face::Fluxes flux(const Face& face, const State& left, const State& right) const {
        if constexpr (Face::Law::is_linear || Face::Law::fields == any_count) {
            return ChosenRiemann{row}.flux(face, left, right);
        } else {
            return called(row, face, left, right);
        }
    }

private:
    template <class Face, class State>
    FLUXMARCH_OUTLINE static typename Face::Fluxes called(int row, Face face, State left, State right) {
        return ChosenRiemann{row}.flux(face, left, right);
    }
};

// Drops to first order where a reconstructed state is not admissible.
template <class Face, class State>
FLUXMARCH_INLINE void make_admissible(const Face& face, FaceStates<State>& states, const FaceStates<State>& cells) {
    const bool is_admissible = face.margin(states, cells) > 0;
    for (int field = 0; field < face.law.field_count(); ++field) {
        entry(states.left, field) = is_admissible ? entry(states.left, field) : entry(cells.left, field);
        entry(states.right, field) = is_admissible ? entry(states.right, field) : entry(cells.right, field);
    }
}

// Per unit area, from states that are admissible.
template <class Face, class Riemann, class State>
FLUXMARCH_INLINE typename Face::Fluxes riemann_flux(const Face& face, Riemann riemann, const FaceStates<State>& states,
                                                    [[maybe_unused]] const FaceStates<State>& cells) {
    if constexpr (Face::Law::prepares_states) {
        return face.law.prepared_flux(face, riemann, states, cells);
    } else {
        return riemann.flux(face, states.left, states.right);
    }
}

// Through the whole face.
template <class Face, class Riemann, class State>
FLUXMARCH_INLINE typename Face::Fluxes numerical_flux(const Face& face, Riemann riemann, FaceStates<State> states,
                                                      const FaceStates<State>& cells) {
    make_admissible(face, states, cells);
    typename Face::Fluxes fluxes = riemann_flux(face, riemann, states, cells);
    for (int number = 0; number < face.law.flux_count(); ++number) {
        entry(fluxes, number) *= face.area;
    }
    return fluxes;
}

}  // namespace fluxmarch
