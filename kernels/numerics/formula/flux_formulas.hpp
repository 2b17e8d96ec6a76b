// A flux that the case writes as formulas of the fields, and its evaluation at one point.
#pragma once

#include <algorithm>

#include "kernels/numerics/formula/evaluate_at.hpp"
#include "kernels/numerics/maths/atomics.hpp"
#include "kernels/numerics/maths/state.hpp"
#include "kernels/numerics/maths/vectors.hpp"

namespace fluxmarch {

// The value of a vector function of q at a point where a component of it may be extreme.
template <class T>
struct Knot {
    T q;
    Triple<T> value;
};

// The two vector functions of a scalar law: f, and df/dq.
enum FluxCurve { flux_curve, slope_curve };

// As the driver compiles it. An empty routine gives 0.
struct FluxProgram {
    std::vector<Instruction> instructions;
    // For each field, its flux along each axis. A scalar law has a second entry, for the slope.
    std::vector<Triple<Routine>> vectors;
    // Of a system.
    Routine wave_speed;
    // Of a scalar law's curves, by rising q. Between two knots, the curve's component along any normal is monotone, or
    // so nearly that it does not matter. They are known only from `lowest` to `highest`.
    Array<std::vector<Knot<double>>, 2> knots;
    double lowest = -HUGE_VAL;
    double highest = HUGE_VAL;
};

// The first finite state at which a formula was not finite, or that lay beyond the knots.
template <class T>
struct FluxFault {
    AtomicWord is_noted;
    Array<T, most_fields> state;
};

// The same as FluxProgram, for kernels.
template <class T>
struct FluxFormulas {
    const Instruction* instructions;
    int fields;
    Array<Triple<Routine>, most_fields> vectors;
    Routine wave_speed;
    Array<const Knot<T>*, 2> knots;
    Array<int, 2> knot_count;
    T lowest;
    T highest;
    FluxFault<T>* fault;

    // keep(vector) gives a lasting copy of its entries, in the memory where the law runs.
    template <class Keep>
    static FluxFormulas of(const FluxProgram& program, int field_count, const Keep& keep) {
        FluxFormulas view{keep(program.instructions),
                          field_count,
                          {},
                          program.wave_speed,
                          {},
                          {},
                          static_cast<T>(program.lowest),
                          static_cast<T>(program.highest),
                          keep(std::vector<FluxFault<T>>(1))};
        std::copy(program.vectors.begin(), program.vectors.end(), view.vectors.items);
        for (const FluxCurve curve : {flux_curve, slope_curve}) {
            std::vector<Knot<T>> rounded;
            for (const auto& [q, value] : program.knots[curve]) {
                rounded.push_back({static_cast<T>(q),
                                   {{static_cast<T>(value[0]), static_cast<T>(value[1]), static_cast<T>(value[2])}}});
            }
            view.knots[curve] = keep(rounded);
            view.knot_count[curve] = static_cast<int>(rounded.size());
        }
        return view;
    }

    FLUXMARCH_OUTLINE T value(Routine routine, const T* state) const {
        const T result =
            evaluate_at<T>(instructions, routine, [=](const Instruction& load) { return state[load.table]; });
        if (!is_finite(result)) {
            note_fault(state);
        }
        return result;
    }

    FLUXMARCH_OUTLINE T along(Triple<T> normal, int vector, const T* state) const {
        T sum = 0;
        FLUXMARCH_KEEP_LOOP
        for (int axis = 0; axis < 3; ++axis) {
            sum += normal[axis] != 0 ? normal[axis] * value(vectors[vector][axis], state) : T(0);
        }
        return sum;
    }

    // The least and the largest value of a curve along a normal, between two values of q. They are infinite if it is
    // not finite there, or not known.
    FLUXMARCH_OUTLINE ValueRange<T> extremes(FluxCurve curve, Triple<T> normal, T one, T other) const {
        const T low = min(one, other);
        const T high = max(one, other);
        const T at_one = along(normal, curve, &one);
        const T at_other = along(normal, curve, &other);
        auto range = ValueRange<T>::between(at_one, at_other);
        bool is_sound = is_finite(at_one) && is_finite(at_other);
        if (low < lowest || high > highest) {
            note_fault(low < lowest ? &low : &high);
            is_sound = false;
        }
        for (int next = first_knot_above(curve, low); next < knot_count[curve] && knots[curve][next].q < high; ++next) {
            const T at_knot = dot(normal, knots[curve][next].value);
            if (!is_finite(at_knot)) {
                note_fault(&knots[curve][next].q);
                is_sound = false;
            }
            range.merge({at_knot, at_knot});
        }
        return is_sound ? range : ValueRange<T>{-infinite<T>(), infinite<T>()};
    }

    // The stretch from `low` to `high` outside which the curve is known to be monotone. It is reversed if there is
    // none.
    FLUXMARCH_INLINE ValueRange<T> turning_span(FluxCurve curve, T low, T high) const {
        if (low < lowest || high > highest) {
            return {-infinite<T>(), infinite<T>()};
        }
        const int first = first_knot_above(curve, low);
        const int end = first_knot_above(curve, high);
        return first < end ? ValueRange<T>{knots[curve][first].q, knots[curve][end - 1].q}
                           : ValueRange<T>{infinite<T>(), -infinite<T>()};
    }

    // False if the curve's extremes from `low` to `high` lie at those ends.
    FLUXMARCH_INLINE bool may_turn(FluxCurve curve, T low, T high) const {
        return turning_span(curve, low, high).lowest < high;
    }

private:
    FLUXMARCH_INLINE int first_knot_above(FluxCurve curve, T q) const {
        int begin = 0;
        for (int end = knot_count[curve]; begin < end;) {
            const int middle = (begin + end) / 2;
            if (knots[curve][middle].q > q) {
                end = middle;
            } else {
                begin = middle + 1;
            }
        }
        return begin;
    }

    FLUXMARCH_OUTLINE void note_fault(const T* state) const {
        for (int field = 0; field < fields; ++field) {
            if (!is_finite(state[field])) {
                return;
            }
        }
        const bool is_first = compare_exchange(fault->is_noted, 0, 1) == 0;
        for (int field = 0; field < fields && is_first; ++field) {
            fault->state[field] = state[field];
        }
    }
};

}  // namespace fluxmarch
