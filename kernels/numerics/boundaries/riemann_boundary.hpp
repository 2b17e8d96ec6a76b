// The boundary policy of a system: the condition gives the state outside, and a Riemann flux decides what enters.
#pragma once

#include "kernels/numerics/boundaries/condition.hpp"
#include "kernels/numerics/fluxes/diffusion.hpp"
#include "kernels/numerics/riemann/face_law.hpp"

namespace fluxmarch {

template <class Face, class Conditions>
class RiemannBoundary {
public:
    using T = typename Face::T;
    using State = typename Face::State;

    FLUXMARCH_INLINE RiemannBoundary(const Face& face, const Conditions& condition_of,
                                     const BoundaryCells<State, T>& cells)
        : face_(face),
          condition_of_(condition_of),
          cell_(cells.cell),
          beyond_(outside(face, condition_of, cells.cell)) {}

    FLUXMARCH_LONG static State outside(const Face& face, const Conditions& condition_of, const State& inside) {
        // A law without a velocity may have waves that enter anywhere.
        bool is_inflow = true;
        if constexpr (has_velocity) {
            if (condition_of(0).kind == BoundaryKind::symmetry) {
                return face.law.reflect(inside, face.normal);
            }
            is_inflow = face.normal.across(inside, Face::Law::first_velocity) < 0;
        }
        const BoundaryKind kind = condition_of(0).kind;
        State state =
            face.law.state_from([&](int field) { return condition_of(field).outside(is_inflow, inside[field]); });
        if constexpr (Face::Law::outlet_field >= 0) {
            if (kind == BoundaryKind::outlet) {
                state = face.law.outlet_state(at_fixed_fields(face, condition_of, inside),
                                              condition_of(Face::Law::outlet_field).value, face.normal);
            }
        }
        if constexpr (Face::Law::fixed_fields > 0) {
            const FaceCondition<T> fixed = condition_of(first_fixed);
            state = face.law.outside_on_fixed_fields(state, inside, fixed.value, copies(kind, is_inflow), face.normal,
                                                     fixed.distance);
        }
        return state;
    }

    FLUXMARCH_INLINE static T room() { return infinite<T>(); }
    FLUXMARCH_INLINE static bool copies_in() { return false; }

    // A wall mirrors. Elsewhere the slope inside goes on as far as the outside state agrees with it, so a value that
    // the flow ignores spoils nothing.
    template <class Inside>
    FLUXMARCH_LONG State ghost(int layer, const Inside& inside) const {
        const State mirrored = face_.law.reflect(inside(layer - 1), face_.normal);
        const State inner = inside(1);
        return face_.law.state_from([&](int field) {
            const T slope = minmod(cell_[field] - inner[field], 2 * (beyond_[field] - cell_[field]));
            return condition_of_(field).kind == BoundaryKind::symmetry ? mirrored[field]
                                                                       : cell_[field] + static_cast<T>(layer) * slope;
        });
    }

    // A given flux counts as convection.
    template <class Convection, class AtFace>
    FLUXMARCH_INLINE typename Face::Fluxes outward_flux(const Convection& convection, const Diffusion<T>& /*diffusion*/,
                                                        const AtFace& at_face, Terms terms = Terms::all) const {
        auto out = face_.law.template zeros<typename Face::Fluxes>();
        if (terms != Terms::diffusion) {
            out = convective_flux(convection.riemann, at_face());
        }
        spare_registers();
        for (int field = 0; field < face_.law.field_count() - Face::Law::fixed_fields; ++field) {
            const FaceCondition<T> condition = condition_of_(field);
            if (condition.kind == BoundaryKind::flux || (!has_velocity && condition.kind == BoundaryKind::symmetry)) {
                out[field] =
                    condition.kind == BoundaryKind::flux && terms != Terms::diffusion ? -condition.value : T(0);
            } else if (terms != Terms::convection) {
                out[field] += condition.conductance * drop(condition, cell_[field], beyond_[field]);
            }
        }
        return out;
    }

private:
    static constexpr bool has_velocity = Face::Law::first_velocity >= 0;
    static constexpr int first_fixed = Face::Law::fields - Face::Law::fixed_fields;

    FLUXMARCH_INLINE static bool copies(BoundaryKind kind, bool is_inflow) {
        return kind == BoundaryKind::outflow || (kind == BoundaryKind::outflow_with_value && !is_inflow);
    }

    FLUXMARCH_INLINE static State at_fixed_fields([[maybe_unused]] const Face& face,
                                                  [[maybe_unused]] const Conditions& condition_of,
                                                  const State& inside) {
        if constexpr (Face::Law::fixed_fields > 0) {
            return face.law.over_bed(inside, condition_of(first_fixed).value);
        } else {
            return inside;
        }
    }

    template <class Riemann>
    FLUXMARCH_INLINE typename Face::Fluxes convective_flux(Riemann riemann, State near) const {
        spare_registers();
        for (int field = 0; field < face_.law.field_count(); ++field) {
            const BoundaryKind kind = condition_of_(field).kind;
            near[field] =
                kind == BoundaryKind::dirichlet || kind == BoundaryKind::symmetry || kind == BoundaryKind::outlet
                    ? near[field]
                    : cell_[field];
        }
        Face face = face_;
        face.auxiliary = max(face.law.auxiliary(cell_), face.law.auxiliary(beyond_));
        FaceStates<State> states{near, outside(face, condition_of_, near)};
        if constexpr (Face::Law::fixed_fields > 0) {
            // A copy has carried the cell on to the face, and the half cell between feels that slope.
            if (copies(condition_of_(0).kind, face.normal.across(cell_, Face::Law::first_velocity) < 0)) {
                states.left = states.right;
            }
        }
        return numerical_flux(face, riemann, states, {cell_, beyond_});
    }

    // From the cell to the face.
    FLUXMARCH_INLINE static T drop(const FaceCondition<T>& condition, T cell, T beyond) {
        if (condition.kind == BoundaryKind::symmetry) {
            return T(0.5) * (cell - beyond);
        }
        return condition.kind == BoundaryKind::neumann ? -condition.value * condition.distance
                                                       : condition.openness() * (cell - condition.value);
    }

    Face face_;
    Conditions condition_of_;
    State cell_;
    State beyond_;
};

}  // namespace fluxmarch
