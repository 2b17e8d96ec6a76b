// The convective flux of a whole step along one axis of a box.
#pragma once

#include "kernels/numerics/fluxes/scheme.hpp"
#include "kernels/numerics/reconstruction/muscl.hpp"
#include "kernels/numerics/reconstruction/predictor.hpp"

namespace fluxmarch {

// A slope that takes these halves of the differences behind the cell and ahead of it.
template <int Behind, int Ahead>
struct FixedSlope {
    static constexpr const char* name = "";
    static constexpr bool is_bounded = false;
    static constexpr bool is_symmetric = Behind == Ahead;

    template <class T>
    FLUXMARCH_INLINE static T change(T behind, T ahead) {
        return T(0.5) * (Behind != 0 ? behind : (Ahead != 0 ? ahead : T(0)));
    }
};

// A linear law's Lax-Wendroff and Beam-Warming are Hancock's scheme with one-sided slopes.
using Slopes = Limiters::With<FixedSlope<0, 1>, FixedSlope<1, 0>, FixedSlope<0, 0>>;

// A cell and the two beside it, as a reconstruction's Side.
template <class T>
struct ThreeCells {
    static constexpr bool is_even = false;

    T behind;
    T own;
    T ahead;
    Stretch<T> spacing{1, 1};

    FLUXMARCH_INLINE T operator()(int offset) const { return offset < 0 ? behind : (offset == 0 ? own : ahead); }
    FLUXMARCH_INLINE static T within_room(T change) { return change; }
    FLUXMARCH_INLINE Stretch<T> stretch() const { return spacing; }
};

// For boundaries and for long fluxes, where a call costs little and keeps the code short.
template <class T>
FLUXMARCH_OUTLINE T chosen_change(int slope, ThreeCells<T> cells) {
    return Slopes::visit(slope, [&](auto chosen) { return Muscl<decltype(chosen)>::change_to_face(cells); });
}

// A cell as one sweep sees it. Where the flow varies, one axis alone compresses it, so the sweeps carry a
// pseudo-density (Easter's form): between them a cell holds its mass of q over that density.
template <class T>
struct SweptCell {
    // dt over the cell's width and true density.
    T step_over_mass;
    // The pseudo-density over the true one, before this sweep and after it.
    T before = 1;
    T after = 1;
    // What half a step of the whole flow's divergence leaves of a constant.
    T dilution = 1;
    SweepForces<T> forces{};

    FLUXMARCH_INLINE T ratio() const { return step_over_mass / before; }
    // The flow that would empty the cell in one step.
    FLUXMARCH_INLINE T emptying_flow() const {
        return step_over_mass > 0 ? T(0.5) * (before + after) / step_over_mass : T(0);
    }

    // `gain` is dt times the net inflow. After the last sweep the cell has its true density again.
    FLUXMARCH_INLINE T updated(T state, T gain, bool is_last) const {
        const T density = is_last ? T(1) : after;
        return state + multiply_add(before - density, state, gain) / density;
    }
};

// What a scheme takes from Scheme.
struct OneStep {
    // A row of Slopes.
    int slope;
    bool is_bounded;
    bool is_symmetric;
    // Whether a face takes centred_flux, and not the Riemann flux of predicted states.
    bool is_centred;
    bool is_lax_friedrichs;

    static OneStep of(const Scheme& scheme, bool is_linear) {
        const bool is_wendroff = scheme.convection == ConvectionKind::lax_wendroff;
        const bool is_friedrichs = scheme.convection == ConvectionKind::lax_friedrichs;
        const int of_others = is_wendroff ? Slopes::row_of<FixedSlope<0, 1>>() : Slopes::row_of<FixedSlope<0, 0>>();
        const int slope = scheme.convection == ConvectionKind::muscl          ? scheme.limiter
                          : scheme.convection == ConvectionKind::beam_warming ? Slopes::row_of<FixedSlope<1, 0>>()
                                                                              : of_others;
        return Slopes::visit(slope, [&](auto chosen) {
            return OneStep{slope, chosen.is_bounded, chosen.is_symmetric, is_friedrichs || (is_wendroff && !is_linear),
                           is_friedrichs};
        });
    }

    // From a cell to the face that its Side looks at.
    template <class Side>
    FLUXMARCH_INLINE auto change_to_face(const Side& q) const {
        const auto change = chosen_change(slope, ThreeCells<typename Side::T>{q(-1), q(0), q(1), q.stretch()});
        return is_bounded ? q.within_room(change) : change;
    }

    template <class T>
    FLUXMARCH_INLINE T change_to_boundary(const BoundaryStencil<T>& q) const {
        const T gap = q.face - q.cell;
        const T change = chosen_change(slope, ThreeCells<T>{q.inner - q.cell, 0, 2 * gap});
        return is_bounded ? minmod(change, gap) : change;
    }

    // The state at a face after half a step. `sign` is -1 if the normal points into the cell. Only a scalar law needs
    // the differences behind the cell and across the face, both taken towards that face.
    template <class Face, class State, class T>
    FLUXMARCH_INLINE State face_state(const Face& face, const State& cell, const State& change,
                                      FaceStates<T> differences, const SweptCell<T>& swept, int sign) const {
        const T ratio = static_cast<T>(sign) * swept.ratio();
        State drift = half_step_drift(face, cell, change, ratio, swept.forces);
        return moved(face, cell,
                     face.law.state_from([&](int field) { return entry(change, field) + entry(drift, field); }),
                     differences, ratio, swept.dilution);
    }

    // The same at the lower and the upper face, for one slope. `rise` and the differences are taken upward.
    template <class Face, class State, class T>
    FLUXMARCH_INLINE FaceStates<State> edges(const Face& lower, const Face& upper, const State& cell, const State& rise,
                                             FaceStates<T> differences, const SweptCell<T>& swept) const {
        const T ratio = swept.ratio();
        State drift = half_step_drift(upper, cell, rise, ratio, swept.forces);
        State below = Face::Law::is_linear ? half_step_drift(lower, cell, rise, ratio, swept.forces) : drift;
        const auto& law = upper.law;
        return {moved(lower, cell, law.state_from([&](int field) { return entry(below, field) - entry(rise, field); }),
                      {-differences.right, -differences.left}, -ratio, swept.dilution),
                moved(upper, cell, law.state_from([&](int field) { return entry(drift, field) + entry(rise, field); }),
                      differences, ratio, swept.dilution)};
    }

private:
    template <class Face, class State, class T>
    FLUXMARCH_INLINE State moved(const Face& face, const State& cell, const State& change,
                                 [[maybe_unused]] FaceStates<T> differences, [[maybe_unused]] T ratio,
                                 [[maybe_unused]] T dilution) const {
        if constexpr (Face::Law::is_linear) {
            return (cell + change) * dilution;
        } else if constexpr (Face::Law::is_scalar) {
            const T bounded = bounded_prediction(face, cell, change, differences, ratio);
            return cell + (is_bounded ? bounded : change);
        } else {
            return face.law.state_from([&](int field) { return cell[field] + change[field]; });
        }
    }
};

// `damping` is the flow that would empty a cell in one step.
template <class Face, class State, class T>
FLUXMARCH_INLINE State lax_friedrichs_flux(const Face& face, const State& left, const State& right, T damping) {
    FaceStates<State> u{face.law.to_conserved(left), face.law.to_conserved(right)};
    FaceStates<State> f{face.flux(left), face.flux(right)};
    return face.law.state_from([&](int field) {
        return T(0.5) * ((entry(f.left, field) + entry(f.right, field)) -
                         damping * (entry(u.right, field) - entry(u.left, field)));
    });
}

// Lax-Wendroff in Richtmyer's form: the flux of the state that half a step of Lax-Friedrichs leaves at the face.
template <class Face, class State, class T>
FLUXMARCH_INLINE State richtmyer_flux(const Face& face, const State& left, const State& right, T ratio) {
    FaceStates<State> u{face.law.to_conserved(left), face.law.to_conserved(right)};
    FaceStates<State> f{face.flux(left), face.flux(right)};
    return face.flux(face.law.to_primitive(face.law.state_from([&](int field) {
        return T(0.5) * ((entry(u.left, field) + entry(u.right, field)) -
                         ratio * (entry(f.right, field) - entry(f.left, field)));
    })));
}

// A law with a nonconservative term has neither of the two.
template <class Face, class State, class T>
FLUXMARCH_INLINE typename Face::Fluxes centred_flux(const OneStep& scheme, const Face& face,
                                                    [[maybe_unused]] const FaceStates<State>& cells,
                                                    [[maybe_unused]] const FaceStates<SweptCell<T>>& swept) {
    if constexpr (Face::Law::has_nonconservative_term) {
        return face.law.template zeros<typename Face::Fluxes>();
    } else if (Face::Law::is_linear || scheme.is_lax_friedrichs) {
        return lax_friedrichs_flux(face, cells.left, cells.right,
                                   min(swept.left.emptying_flow(), swept.right.emptying_flow()));
    } else {
        return richtmyer_flux(face, cells.left, cells.right, swept.left.step_over_mass);
    }
}

}  // namespace fluxmarch
