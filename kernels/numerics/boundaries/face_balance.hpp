#pragma once

#include <cmath>

#include "kernels/numerics/boundaries/condition.hpp"
#include "kernels/numerics/maths/maths.hpp"
#include "kernels/numerics/maths/state.hpp"

// A boundary face whose condition depends on the fields there. They take the values at which the half cell conducts
// just what enters. A Face has, for each field and per unit area:
//   half_cell(field)                               a HalfCell;
//   inflow(field, q), inflow_slope(field, q)       as in FieldCondition, where q holds all fields at the face.

namespace fluxmarch {

struct HalfCell {
    BoundaryKind kind;
    double cell;
    double distance;
    double conductance;
    // Of dirichlet and neumann.
    double value;

    FLUXMARCH_INLINE bool gives_inflow() const { return kind == BoundaryKind::flux || kind == BoundaryKind::robin; }

    FLUXMARCH_INLINE double first_guess() const {
        return kind == BoundaryKind::dirichlet ? value : cell + (kind == BoundaryKind::neumann ? value * distance : 0);
    }
};

// Newton's method from the cell's value. Once it has passed the root, or left the formula's range, halving guards it.
template <class Face>
FLUXMARCH_INLINE void balance_field(const Face& face, int field, const HalfCell& half, double* q) {
    constexpr int most_steps = 100;
    double& own = q[field] = half.cell;
    double near = half.cell;
    double far = half.cell;
    bool has_passed = false;
    double direction = 0;
    double last_change = HUGE_VAL;
    FLUXMARCH_KEEP_LOOP
    for (int step = 0; step < most_steps; ++step) {
        const double excess = face.inflow(field, q) - half.conductance * (own - half.cell);
        if (excess == 0 || (step == 0 && !is_finite(excess))) {
            return;
        }
        direction = step == 0 ? (excess > 0 ? 1 : -1) : direction;
        const bool falls_short = is_finite(excess) && excess * direction > 0;
        (falls_short ? near : far) = own;
        has_passed = has_passed || !falls_short;
        const double slope = face.inflow_slope(field, q);
        double change = excess / max(half.conductance - (is_finite(slope) ? slope : 0), half.conductance / 4);
        const bool is_sound = (own + change - near) * (own + change - far) <= 0 && 2 * magnitude(change) <= last_change;
        if (has_passed && !is_sound) {
            change = (near + far) / 2 - own;
        }
        own += change;
        last_change = magnitude(change);
        if (last_change <= 1e-14 * max(magnitude(own), magnitude(half.cell))) {
            return;
        }
    }
}

// Leaves the fields at the face in `q`. Those that depend on one another take turns.
template <class Face>
FLUXMARCH_INLINE void balance_face(const Face& face, int fields, double* q) {
    constexpr int most_turns = 100;
    FLUXMARCH_KEEP_LOOP
    for (int field = 0; field < fields; ++field) {
        q[field] = face.half_cell(field).first_guess();
    }
    bool has_moved = true;
    FLUXMARCH_KEEP_LOOP
    for (int turn = 0; turn < (fields > 1 ? most_turns : 1) && has_moved; ++turn) {
        has_moved = false;
        FLUXMARCH_KEEP_LOOP
        for (int field = 0; field < fields; ++field) {
            if (const HalfCell half = face.half_cell(field); half.gives_inflow() && half.conductance > 0) {
                const double before = q[field];
                balance_field(face, field, half, q);
                has_moved = has_moved || magnitude(q[field] - before) > 1e-13 * magnitude(before);
            }
        }
    }
}

// The value and the coefficient that give the same inflow at the face's value `q`. The coefficient is at least as steep
// as the inflow, so that the step allows for that.
struct LinearCondition {
    double value;
    double coefficient;

    FLUXMARCH_INLINE static LinearCondition of(BoundaryKind kind, double q, double inflow, double slope,
                                               double coefficient) {
        const double steepest = max(is_finite(slope) ? -slope : 0, max(coefficient, 0.0));
        if (kind == BoundaryKind::flux) {
            return {inflow, steepest};
        }
        return {steepest > 0 ? q + inflow / steepest : q, steepest};
    }
};

}  // namespace fluxmarch
