#include "host/formula/bounds.hpp"

#include <array>

#include "host/formula/smooth_functions.hpp"

namespace fluxmarch {
namespace {

bool varies(const Bounds& a) { return !a.slope.is_zero() || a.jump > 0; }

Bounds chain(const FunctionBounds& outer, const Bounds& a) {
    const bool passes_pole =
        std::isinf(outer.value.low) && std::isinf(outer.value.high) && a.value.is_finite() && varies(a);
    return {outer.value,
            outer.slope * a.slope,
            outer.curvature * squared(a.slope) + outer.slope * a.curvature,
            passes_pole ? HUGE_VAL : product_of_bounds(outer.slope.magnitude(), a.jump),
            0,
            outer.may_be_undefined};
}

Bounds function_of(Op op, const Bounds& a) { return chain(smooth_function(op, a.value), a); }

Bounds sum_of(const Bounds& a, const Bounds& b) {
    return {a.value + b.value, a.slope + b.slope, a.curvature + b.curvature, a.jump + b.jump};
}

Bounds negated(const Bounds& a) { return {-a.value, -a.slope, -a.curvature, a.jump}; }
Bounds difference_of(const Bounds& a, const Bounds& b) { return sum_of(a, negated(b)); }

Bounds product_of(const Bounds& a, const Bounds& b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope,
            a.curvature * b.value + 2 * a.slope * b.slope + a.value * b.curvature,
            product_of_bounds(a.jump, b.value.magnitude()) + product_of_bounds(b.jump, a.value.magnitude())};
}

Bounds quotient_of(const Bounds& a, const Bounds& b) {
    const Interval inverse = reciprocal(b.value);
    Bounds result = product_of(a, chain({inverse, -squared(inverse), 2 * inverse * squared(inverse)}, b));
    if (b.value.width() == 0 && b.value.low != 0) {
        // A switch must flip where the formula's own division puts it.
        result.value = monotone(a.value, [&](double value) { return value / b.value.low; });
    }
    return result;
}

Bounds either_of(const Bounds& a, const Bounds& b) {
    return {hull(a.value, b.value), hull(a.slope, b.slope), hull(a.curvature, b.curvature), std::max(a.jump, b.jump)};
}

Interval truth(bool is_sure, bool is_possible) { return {is_sure ? 1.0 : 0.0, is_possible ? 1.0 : 0.0}; }
Interval truth_of(const Interval& a) { return truth(!a.holds(0), !a.is_zero()); }

// One operation, on the bounds of its operands.
class Operation {
public:
    // `span` is the domain's length in time if the operation's switches may move through space, and else negative.
    Operation(const Expression& node, double span) : node_(node), span_(span) {}

    Bounds of(const Bounds& a, const Bounds& b, const Bounds& c) {
        Bounds result = choose(a, b, c);
        // As the tip of a cone that moves.
        const bool is_singular = !result.curvature.is_finite() && a.curvature.is_finite() && b.curvature.is_finite();
        if (is_singular && result.value.is_finite() && (is_front(a) || is_front(b))) {
            result.slope = result.slope.is_finite() ? result.slope : 0;
            result.curvature = 0;
        }
        result.jump = std::min(result.jump, result.value.width());
        result.front_speed = front_speed_;
        return result;
    }

private:
    // What its change in time leaves of the argument's spread is its change across the domain.
    bool is_front(const Bounds& argument) {
        const double across = argument.value.width() - argument.slope.magnitude() * span_;
        if (span_ < 0 || argument.jump > 0 || argument.slope.is_zero() || !(across > 0.5 * argument.value.width())) {
            return false;
        }
        front_speed_ = std::max(front_speed_, argument.slope.magnitude() / across);
        return true;
    }

    bool switches_at_once(const Bounds& argument) { return varies(argument) && !is_front(argument); }

    // A function that is flat between its jumps.
    Bounds stairs(const Interval& value, const Bounds& argument) {
        return {value, 0, 0, value.width() > 0 && switches_at_once(argument) ? value.width() : 0};
    }

    Bounds rounded(const Bounds& a, double (*round)(double)) { return stairs(monotone(a.value, round), a); }

    Bounds larger_of(const Bounds& a, const Bounds& b) {
        if (a.value.low >= b.value.high || b.value.low >= a.value.high) {
            return a.value.low >= b.value.high ? a : b;
        }
        Bounds result = either_of(a, b);
        result.value.low = std::max(a.value.low, b.value.low);
        if (switches_at_once(difference_of(a, b))) {
            result.curvature = Interval::whole();
        }
        return result;
    }

    Bounds selection(const Bounds& condition, const Bounds& a, const Bounds& b) {
        if (const Interval holds = truth_of(condition.value); holds.width() == 0) {
            return holds.low == 1 ? a : b;
        }
        Bounds result = either_of(a, b);
        if (switches_at_once(condition)) {
            result.jump += (a.value - b.value).magnitude();
            result.curvature = Interval::whole();
        }
        return result;
    }

    Bounds power(const Bounds& a, const Bounds& b) const {
        if (node_.operands()[1].is_constant()) {
            return chain(constant_power(a.value, b.value.low), a);
        }
        Bounds result = function_of(Op::exp, product_of(b, function_of(Op::log, a)));
        if (a.value.low < 0) {
            // A whole exponent gives either sign.
            result = {Interval::whole(), Interval::whole(), Interval::whole(), 0, 0, true};
        }
        return result;
    }

    Bounds angle(const Bounds& y, const Bounds& x) {
        if (!y.value.holds(0)) {
            return difference_of({std::copysign(M_PI_2, y.value.low)}, function_of(Op::atan, quotient_of(x, y)));
        }
        Bounds result = function_of(Op::atan, quotient_of(y, x));
        if (x.value.low <= 0) {
            result.value = {-M_PI, M_PI};
            result.jump += stairs(result.value, y).jump + (x.value.holds(0) ? stairs(result.value, x).jump : 0);
        }
        return result;
    }

    Bounds remainder(const Bounds& a, const Bounds& b) {
        Bounds result = difference_of(a, product_of(b, rounded(quotient_of(a, b), std::floor)));
        result.value = result.value.clamped(hull(0, b.value));
        return result;
    }

    Bounds comparison(const Bounds& a, const Bounds& b) {
        const Bounds gap = difference_of(a, b);
        const Interval differs = truth_of(gap.value);
        // clang-format off
        switch (node_.op()) {
        case Op::less:       return stairs(truth(gap.value.high < 0, gap.value.low < 0), gap);
        case Op::less_equal: return stairs(truth(gap.value.high <= 0, gap.value.low <= 0), gap);
        case Op::equal:      return stairs(1 - differs, gap);
        default:             return stairs(differs, gap);
        }
        // clang-format on
    }

    Bounds joined(const Bounds& a, const Bounds& b) {
        const Interval one = truth_of(a.value);
        const Interval other = truth_of(b.value);
        const Interval value = node_.op() == Op::logical_and ? one * other : 1 - (1 - one) * (1 - other);
        return {value, 0, 0, std::max(stairs(one, a).jump, stairs(other, b).jump)};
    }

    Bounds choose(const Bounds& a, const Bounds& b, const Bounds& c) {
        // clang-format off
        switch (node_.op()) {
        case Op::add:         return sum_of(a, b);
        case Op::subtract:    return difference_of(a, b);
        case Op::multiply:    return product_of(a, b);
        case Op::divide:      return quotient_of(a, b);
        case Op::power:       return power(a, b);
        case Op::atan2:       return angle(a, b);
        case Op::mod:         return remainder(a, b);
        case Op::hypot:       return function_of(Op::sqrt, sum_of(function_of(Op::square, a), function_of(Op::square, b)));
        case Op::max:         return larger_of(a, b);
        case Op::min:         return negated(larger_of(negated(a), negated(b)));
        case Op::abs:         return with_value(larger_of(a, negated(a)), absolute(a.value));
        case Op::select:      return selection(a, b, c);
        case Op::floor:       return rounded(a, std::floor);
        case Op::ceil:        return rounded(a, std::ceil);
        case Op::sign:        return rounded(a, [](double x) { return x > 0 ? 1.0 : (x < 0 ? -1.0 : 0.0); });
        case Op::logical_not: return stairs(1 - truth_of(a.value), a);
        case Op::logical_and:
        case Op::logical_or:  return joined(a, b);
        default:              return node_.operands().size() == 1 ? function_of(node_.op(), a) : comparison(a, b);
        }
        // clang-format on
    }

    static Bounds with_value(Bounds bounds, const Interval& value) {
        bounds.value = value;
        return bounds;
    }

    const Expression& node_;
    double span_;
    double front_speed_ = 0;
};

Bounds bounds_of_leaf(const Expression& leaf, const Domain& domain, Direction along) {
    if (leaf.is_constant()) {
        const bool is_undefined = std::isnan(leaf.value());
        return {is_undefined ? 0 : leaf.value(), 0, 0, 0, 0, is_undefined};
    }
    if (leaf.op() == Op::data) {
        // Steps end at their kinks and jumps, and they have one value in a cell.
        return {leaf.data()->range(domain.time), along.variable == Op::t ? leaf.data()->slope(domain.time) : 0};
    }
    const int field = static_cast<int>(leaf.value());
    const Interval slope = leaf.op() == along.variable && field == along.field ? 1 : 0;
    if (leaf.op() == Op::q) {
        return {domain.q[field], slope};
    }
    return {leaf.op() == Op::t ? domain.time : domain.place[static_cast<int>(leaf.op())], slope};
}

// It is kept out of the recursion, whose frames must stay small for a long sum.
[[gnu::noinline]] Bounds bounds_of_operation(const Expression& node, const std::array<Bounds, 3>& operands,
                                             double span) {
    Bounds result = Operation(node, span).of(operands[0], operands[1], operands[2]);
    // A branch that is not taken has been left at zero.
    for (const Bounds& operand : operands) {
        result.front_speed = std::max(result.front_speed, operand.front_speed);
        result.may_be_undefined = result.may_be_undefined || operand.may_be_undefined;
    }
    return result;
}

}  // namespace

Bounds bounds_of(const Expression& expression, const Domain& domain, Direction along) {
    const std::vector<Expression>& operands = expression.operands();
    if (operands.empty()) {
        return bounds_of_leaf(expression, domain, along);
    }
    std::array<Bounds, 3> known{};
    for (std::size_t number = 0; number < operands.size(); ++number) {
        const Interval& condition = known[0].value;
        if (expression.op() != Op::select || number == 0 || (number == 1 ? !condition.is_zero() : condition.holds(0))) {
            known[number] = bounds_of(operands[number], domain, along);
        }
    }
    const bool may_move = along.variable == Op::t && depends_on_place(expression);
    return bounds_of_operation(expression, known, may_move ? domain.time.width() : -1);
}

double time_of_peak(const Expression& expression, Domain domain, double level) {
    constexpr int halvings = 40;
    for (int halving = 0; halving < halvings; ++halving) {
        const Interval span = domain.time;
        const auto magnitude_over = [&](int half) {
            domain.time = span.half(half);
            return (bounds_of(expression, domain).value - level).magnitude();
        };
        domain.time = span.half(magnitude_over(0) >= magnitude_over(1) ? 0 : 1);
    }
    return domain.time.middle();
}

}  // namespace fluxmarch
