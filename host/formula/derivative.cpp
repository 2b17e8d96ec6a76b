#include "host/formula/derivative.hpp"

#include <algorithm>

namespace fluxmarch {
namespace {

using Term = const Expression&;

// These drop zeros, so that a source that is linear in q has a slope without q.
Expression operator+(Term a, Term b) { return a.is(0) ? b : (b.is(0) ? a : Expression::apply(Op::add, {a, b})); }
Expression operator-(Term a) { return Expression::apply(Op::negate, {a}); }
Expression operator-(Term a, Term b) { return b.is(0) ? a : Expression::apply(Op::subtract, {a, b}); }
Expression operator/(Term a, Term b) { return a.is(0) ? a : Expression::apply(Op::divide, {a, b}); }

Expression operator*(Term a, Term b) {
    if (a.is(0) || b.is(1)) {
        return a;
    }
    return b.is(0) || a.is(1) ? b : Expression::apply(Op::multiply, {a, b});
}

Expression of(Op function, Term a) { return Expression::apply(function, {a}); }
Expression squared(Term a) { return of(Op::square, a); }
Expression choose(Term condition, Term a, Term b) { return Expression::apply(Op::select, {condition, a, b}); }

// f'(a), where f is the whole function of a.
Expression slope_of_function(Term f, Term a) {
    // clang-format off
    switch (f.op()) {
    case Op::negate: return -1;
    case Op::square: return 2 * a;
    case Op::sin:    return of(Op::cos, a);
    case Op::cos:    return -of(Op::sin, a);
    case Op::tan:    return 1 + squared(f);
    case Op::asin:   return 1 / of(Op::sqrt, 1 - squared(a));
    case Op::acos:   return -1 / of(Op::sqrt, 1 - squared(a));
    case Op::atan:   return 1 / (1 + squared(a));
    case Op::sinh:   return of(Op::cosh, a);
    case Op::cosh:   return of(Op::sinh, a);
    case Op::tanh:   return 1 - squared(f);
    case Op::exp:    return f;
    case Op::log:    return 1 / a;
    case Op::log10:  return M_LOG10E / a;
    case Op::sqrt:   return 0.5 / f;
    case Op::abs:    return of(Op::sign, a);
    case Op::erf:    return M_2_SQRTPI * of(Op::exp, -squared(a));
    case Op::erfc:   return -M_2_SQRTPI * of(Op::exp, -squared(a));
    default:         return 0;
    }
    // clang-format on
}

// The derivative of f(a, b), given those of a and b.
Expression change_of_operation(Term f, Term da, Term db) {
    Term a = f.operands()[0];
    Term b = f.operands()[1];
    // clang-format off
    switch (f.op()) {
    case Op::add:      return da + db;
    case Op::subtract: return da - db;
    case Op::multiply: return da * b + a * db;
    case Op::divide:   return (da - f * db) / b;
    case Op::power:    return b * Expression::apply(Op::power, {a, b - 1}) * da + f * of(Op::log, a) * db;
    case Op::atan2:    return (b * da - a * db) / (squared(a) + squared(b));
    case Op::min:      return choose(Expression::apply(Op::less, {a, b}), da, db);
    case Op::max:      return choose(Expression::apply(Op::less, {b, a}), da, db);
    case Op::mod:      return da - db * of(Op::floor, a / b);
    case Op::hypot:    return (a * da + b * db) / f;
    default:           return 0;
    }
    // clang-format on
}

Expression chain_rule(Term f, const std::vector<Expression>& changes) {
    if (changes.size() == 1) {
        return slope_of_function(f, f.operands()[0]) * changes[0];
    }
    return changes.size() == 2 ? change_of_operation(f, changes[0], changes[1])
                               : choose(f.operands()[0], changes[1], changes[2]);
}

}  // namespace

Expression derivative(const Expression& expression, Op variable, int field) {
    if (expression.op() == variable || !expression.variables().has(variable)) {
        return expression.op() == variable && expression.value() == field ? 1 : 0;
    }
    std::vector<Expression> changes;
    for (const Expression& operand : expression.operands()) {
        changes.push_back(derivative(operand, variable, field));
    }
    const bool is_flat = std::all_of(changes.begin(), changes.end(), [](Term change) { return change.is(0); });
    return is_flat ? 0 : chain_rule(expression, changes);
}

}  // namespace fluxmarch
