#include "host/formula/products.hpp"

#include "host/formula/bounds.hpp"
#include "kernels/numerics/formula/program.hpp"

namespace fluxmarch {
namespace {

using Products = std::vector<Factors>;
// One for each axis.
using Summands = std::array<Expression, 3>;

// A long sum or product is as deep as it is long.
constexpr int deepest_split = 50;

// The only axis that it depends on, or 0 if there is none.
std::optional<std::size_t> axis_of(const Expression& expression) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (expression.variables().within(Variables::only(Op::t) | Variables::only(static_cast<Op>(axis)))) {
            return axis;
        }
    }
    return std::nullopt;
}

template <class Change>
Summands each_changed(Summands summands, const Change& change) {
    for (Expression& summand : summands) {
        summand = summand.is(0) ? summand : change(summand);
    }
    return summands;
}

std::optional<Summands> as_summands(const Expression& expression, int depth) {
    if (const std::optional<std::size_t> axis = axis_of(expression)) {
        Summands summands;
        summands[*axis] = expression;
        return summands;
    }
    const Op op = expression.op();
    const std::vector<Expression>& operands = expression.operands();
    if (depth > deepest_split || operands.empty()) {
        return std::nullopt;
    }
    const bool is_scaled_from_left = op == Op::multiply && !depends_on_place(operands.front());
    std::optional<Summands> sum = as_summands(is_scaled_from_left ? operands.back() : operands.front(), depth + 1);
    const Expression& other = is_scaled_from_left ? operands.front() : operands.back();
    if (sum && op == Op::negate) {
        return each_changed(*sum, [](const Expression& part) { return Expression::apply(Op::negate, {part}); });
    }
    if (sum && (op == Op::multiply || op == Op::divide) && axis_of(other) && !depends_on_place(other)) {
        return each_changed(*sum, [&](const Expression& part) { return Expression::apply(op, {part, other}); });
    }
    const std::optional<Summands> more =
        sum && (op == Op::add || op == Op::subtract) ? as_summands(other, depth + 1) : std::nullopt;
    for (std::size_t axis = 0; axis < 3 && more; ++axis) {
        (*sum)[axis] = (*more)[axis].is(0) ? (*sum)[axis] : Expression::apply(op, {(*sum)[axis], (*more)[axis]});
    }
    return more ? sum : std::nullopt;
}

Products scaled(Products products, Op op, const Factors& scale) {
    for (Factors& factors : products) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            factors[axis] = scale[axis].is(1) ? factors[axis] : Expression::apply(op, {factors[axis], scale[axis]});
        }
    }
    return products;
}

Factors only_along(std::size_t axis, const Expression& factor) {
    Factors factors{{1.0, 1.0, 1.0}};
    factors[axis] = factor;
    return factors;
}

Products joined(Products first, const Products& second) {
    first.insert(first.end(), second.begin(), second.end());
    // The sine of a sum without x leaves such a product.
    const auto is_zero = [](const Factors& factors) { return factors[0].is(0); };
    first.erase(std::remove_if(first.begin(), first.end(), is_zero), first.end());
    return first;
}

// Of exp, sin or cos of a sum, by their addition theorems.
Products function_of_sum(Op op, const Summands& summands, std::size_t axis) {
    const auto of = [&](Op function) { return only_along(axis, Expression::apply(function, {summands[axis]})); };
    if (axis == 0) {
        return {of(op)};
    }
    const auto rest = [&](Op function) { return function_of_sum(function, summands, axis - 1); };
    if (summands[axis].is(0)) {
        return rest(op);
    }
    if (op == Op::exp) {
        return scaled(rest(op), Op::multiply, of(op));
    }
    const Products crossed = scaled(rest(op == Op::sin ? Op::cos : Op::sin), Op::multiply, of(Op::sin));
    return joined(scaled(rest(op), Op::multiply, of(Op::cos)),
                  scaled(crossed, Op::multiply, only_along(0, op == Op::sin ? 1.0 : -1.0)));
}

Products split(const Expression& expression, int depth) {
    if (const std::optional<std::size_t> axis = axis_of(expression)) {
        return {only_along(*axis, expression)};
    }
    const Op op = expression.op();
    const std::vector<Expression>& operands = expression.operands();
    if (depth > deepest_split || operands.empty()) {
        return {};
    }
    if (op == Op::exp || op == Op::sin || op == Op::cos) {
        const std::optional<Summands> summands = as_summands(operands.front(), depth + 1);
        return summands ? function_of_sum(op, *summands, 2) : Products{};
    }
    const Products left = split(operands.front(), depth + 1);
    const Products right = operands.size() == 2 && !left.empty() ? split(operands.back(), depth + 1) : left;
    const Factors minus = only_along(0, -1.0);
    if (left.empty() || right.empty() || left.size() > std::size_t{most_products}) {
        return {};
    }
    if (op == Op::negate) {
        return scaled(left, Op::multiply, minus);
    }
    if (op == Op::add || op == Op::subtract) {
        return joined(left, op == Op::add ? right : scaled(right, Op::multiply, minus));
    }
    // Two sums are not multiplied out, since their products could cancel.
    if (right.size() == 1 && (op == Op::multiply || op == Op::square || op == Op::divide)) {
        return scaled(left, op == Op::divide ? op : Op::multiply, right.front());
    }
    return op == Op::multiply && left.size() == 1 ? scaled(right, op, left.front()) : Products{};
}

}  // namespace

std::vector<Factors> as_products(const Expression& expression, const Box& box) {
    // Four products of three such factors cannot overflow even in single precision, and what underflows is negligible.
    constexpr double largest_factor = 1e12;
    constexpr double latest_time = 1e10;
    Domain domain{{}, {0, latest_time}};
    for (int axis = 0; axis < box.dimension; ++axis) {
        domain.place[axis] = {box.lower[axis], box.upper[axis]};
    }
    const auto is_moderate = [&](const Expression& factor) {
        const Bounds bounds = bounds_of(factor, domain);
        return !bounds.may_be_undefined && bounds.value.low >= -largest_factor && bounds.value.high <= largest_factor;
    };
    Products products;
    try {
        products = split(expression, 0);
    } catch (const FormulaError&) {
        // The factors would be too large, though the formula is not.
        return {};
    }
    const bool is_sound = std::all_of(products.begin(), products.end(), [&](const Factors& factors) {
        return std::all_of(factors.begin(), factors.end(), is_moderate) && (box.dimension == 3 || factors[2].is(1));
    });
    return products.size() <= std::size_t{most_products} && is_sound ? products : Products{};
}

}  // namespace fluxmarch
