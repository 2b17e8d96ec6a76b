// The Riemann flux of a law that is written as formulas. Each formula is evaluated for a stretch of faces at once.
#pragma once

#include "kernels/cartesian/row_reconstruction.hpp"
#include "kernels/formula/evaluate_row.hpp"

namespace fluxmarch {

// A formula's values on both sides of a stretch of faces.
class FormulaSides {
public:
    FaceStates<const Real*> operator()(const FluxFormulas<Real>& formulas, Routine routine, const RowStates& states,
                                       int count) {
        return {evaluate_row(formulas.instructions, routine, states.left, states.to_next_field, count, left_),
                evaluate_row(formulas.instructions, routine, states.right, states.to_next_field, count, right_)};
    }

private:
    FormulaRow left_;
    FormulaRow right_;
};

// Calls visit(lane) where a scalar law's curve may be extreme between the least and the largest of some values of q.
template <class Range, class Visit>
void for_each_turn(const FluxFormulas<Real>& formulas, FluxCurve curve, int count, const Range& range_at,
                   const Visit& visit) {
    if (!formulas.may_turn(curve, -largest_real, largest_real)) {
        return;
    }
    const auto [first, last] =
        formulas.turning_span(curve, -max_over_lanes(count, [&](int lane) { return -range_at(lane).lowest; }),
                              max_over_lanes(count, [&](int lane) { return range_at(lane).highest; }));
    for (int lane = 0; lane < count && first <= last; ++lane) {
        if (const auto [low, high] = range_at(lane);
            min(last - low, high - first) > 0 && formulas.may_turn(curve, low, high)) {
            visit(lane);
        }
    }
}

// The loops look only at the two states of a face. join_safely(face) does the rest, where the curve of a scalar law
// turns between them or a value is not sound.
template <class Riemann, bool IsScalar, class JoinSafely>
void join_by_formulas(const FluxFormulas<Real>& formulas, int axis, RowStates states, int faces, Real* fluxes,
                      Index to_next_flux, const JoinSafely& join_safely) {
    constexpr bool needs_speeds = !std::is_same_v<Riemann, Godunov>;
    FormulaSides speeds_of;
    FormulaSides fluxes_of;
    for (int first = 0, count = 0; first < faces; first += count, states.left += count, states.right += count) {
        count = min(faces - first, longest_formula_row);
        const Routine of_speed = IsScalar ? formulas.vectors[slope_curve][axis] : formulas.wave_speed;
        const FaceStates<const Real*> s = needs_speeds ? speeds_of(formulas, of_speed, states, count)
                                                       : FaceStates<const Real*>{states.left, states.right};
        bool is_sound = true;
        for (int field = 0; field < formulas.fields; ++field) {
            const FaceStates<const Real*> f = fluxes_of(formulas, formulas.vectors[field][axis], states, count);
            const FaceStates<const Real*> u{states.left + field * states.to_next_field,
                                            states.right + field * states.to_next_field};
            // A minimum or a maximum may hide a NaN, but a sum does not.
            is_sound &= is_finite(sum_over_lanes(count, [=, out = fluxes + field * to_next_flux + first](int face) {
                const Real fastest = max(s.left[face], s.right[face]);
                const Real least = min(s.left[face], s.right[face]);
                const Real all = (f.left[face] + f.right[face]) + (s.left[face] + s.right[face]);
                out[face] =
                    Riemann::template combine<Real>({IsScalar ? least : -fastest, fastest},
                                                    {u.left[face], u.right[face]}, {f.left[face], f.right[face]});
                return IsScalar || least >= 0 ? all : infinity;
            }));
        }
        for (int face = 0; face < count && !is_sound; ++face) {
            join_safely(first + face);
        }
        if (IsScalar && is_sound) {
            const auto range = [=](int face) {
                return ValueRange<Real>::between(states.left[face], states.right[face]);
            };
            for_each_turn(formulas, needs_speeds ? slope_curve : flux_curve, count, range,
                          [&](int face) { join_safely(first + face); });
        }
    }
}

}  // namespace fluxmarch
