#include "host/custom/flux_algebra.hpp"

#include <algorithm>

#include "host/formula/derivative.hpp"
#include "host/formula/factors.hpp"

namespace fluxmarch {
namespace {

constexpr double largest_expanded_power = 8;

// factor * rest / divisor. A lone division stays one, so that q/c is still exactly 1 at q = c.
struct Monomial {
    double factor;
    double divisor;
    Expression rest;

    double coefficient() const { return factor / divisor; }

    Expression expression() const {
        int exponent = 0;
        if (rest.is_constant() || factor == 0) {
            return factor == 0 ? 0 : coefficient() * rest.value();
        }
        if (std::abs(coefficient()) == 1) {
            return coefficient() > 0 ? rest : Expression::apply(Op::negate, {rest});
        }
        return std::abs(factor) == 1 && std::abs(std::frexp(divisor, &exponent)) != 0.5
                   ? Expression::apply(Op::divide, {rest, factor * divisor})
                   : Expression::apply(Op::multiply, {coefficient(), rest});
    }
};

// Of an expression that has been simplified.
Monomial monomial_of(const Expression& term) {
    const std::vector<Expression>& operands = term.operands();
    if (term.is_constant() || term.op() == Op::negate) {
        return term.is_constant() ? Monomial{term.value(), 1, 1} : Monomial{-1, 1, operands[0]};
    }
    if (term.op() == Op::multiply && operands[0].is_constant()) {
        return {operands[0].value(), 1, operands[1]};
    }
    return term.op() == Op::divide && operands[1].is_constant() ? Monomial{1, operands[1].value(), operands[0]}
                                                                : Monomial{1, 1, term};
}

Expression simple_product(const Monomial& a, const Monomial& b) {
    Expression rest = a.rest.is(1) ? b.rest : a.rest;
    if (!a.rest.is(1) && !b.rest.is(1)) {
        rest = a.rest.same_as(b.rest) ? Expression::apply(Op::square, {a.rest})
                                      : Expression::apply(Op::multiply, {a.rest, b.rest});
    }
    return Monomial{a.factor * b.factor, a.divisor * b.divisor, rest}.expression();
}

Expression simple_sum(const Monomial& a, const Monomial& b) {
    if (a.factor == 0 || b.factor == 0) {
        return (a.factor == 0 ? b : a).expression();
    }
    if (a.rest.same_as(b.rest)) {
        return Monomial{a.coefficient() + b.coefficient(), 1, a.rest}.expression();
    }
    if (b.coefficient() < 0) {
        return Expression::apply(Op::subtract, {a.expression(), Monomial{-b.factor, b.divisor, b.rest}.expression()});
    }
    return a.coefficient() < 0 ? simple_sum(b, a) : Expression::apply(Op::add, {a.expression(), b.expression()});
}

Expression simple_power(const Expression& base, double exponent) {
    if (std::abs(exponent) > largest_expanded_power || std::fmod(exponent, 0.5) != 0) {
        return Expression::apply(Op::power, {base, exponent});
    }
    if (exponent <= 0) {
        return exponent == 0 ? 1 : Expression::apply(Op::divide, {1, simple_power(base, -exponent)});
    }
    if (exponent <= 1) {
        return exponent == 1 ? base : Expression::apply(Op::sqrt, {base});
    }
    if (std::fmod(exponent, 2) == 0) {
        return Expression::apply(Op::square, {simple_power(base, exponent / 2)});
    }
    const double odd_part = std::fmod(exponent, 1) == 0 ? 1 : 0.5;
    return Expression::apply(Op::multiply, {simple_power(base, odd_part), simple_power(base, exponent - odd_part)});
}

// It is kept out of the recursion, whose frames must stay small for a long sum.
[[gnu::noinline]] Expression simple_operation(Op op, std::vector<Expression> operands) {
    const Monomial first = monomial_of(operands.front());
    const Monomial last = monomial_of(operands.back());
    switch (op) {
    case Op::negate:
        return simple_product(first, {-1, 1, 1});
    case Op::add:
        return simple_sum(first, last);
    case Op::subtract:
        return simple_sum(first, {-last.factor, last.divisor, last.rest});
    case Op::multiply:
        return simple_product(first, last);
    case Op::divide:
        if (operands[1].is_constant() && !operands[1].is(0)) {
            return simple_product(first, {1, last.factor, 1});
        }
        break;
    case Op::power:
        if (operands[1].is_constant()) {
            return simple_power(operands[0], operands[1].value());
        }
        break;
    default:
        break;
    }
    return Expression::apply(op, std::move(operands));
}

template <class Change>
std::vector<Expression> changed_operands(const Expression& expression, const Change& change) {
    std::vector<Expression> operands = expression.operands();
    std::transform(operands.begin(), operands.end(), operands.begin(), change);
    return operands;
}

// A root's infinite slope at 0 would leave q*sqrt(q) with none there. Where it is real, it shows just above 0.
Expression with_roots_guarded(const Expression& expression) {
    if (expression.operands().empty()) {
        return expression;
    }
    const std::vector<Expression> operands = changed_operands(expression, with_roots_guarded);
    const Expression result = Expression::apply(expression.op(), operands);
    const bool is_steep = expression.op() == Op::sqrt || (expression.op() == Op::power && operands[1].is_constant() &&
                                                          operands[1].value() > 0 && operands[1].value() < 1);
    return is_steep ? Expression::apply(Op::select, {Expression::apply(Op::less, {0, operands[0]}), result, 0})
                    : result;
}

}  // namespace

Expression simplified(const Expression& expression) {
    return expression.operands().empty() ? expression
                                         : simple_operation(expression.op(), changed_operands(expression, simplified));
}

Expression marched_flux(const Expression& flux) { return simplified(with_roots_floored(flux)); }

Expression flux_slope(const Expression& flux, int field) {
    return simplified(derivative(with_roots_guarded(with_roots_floored(flux)), Op::q, field));
}

}  // namespace fluxmarch
