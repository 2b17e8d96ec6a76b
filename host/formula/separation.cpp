#include "host/formula/separation.hpp"

namespace fluxmarch {
namespace {

// A long sum or product is as deep as it is long.
constexpr int deepest = 200;

struct Product {
    Expression of_time;
    Expression field;
};

Expression combined(Op op, const Expression& left, const Expression& right) {
    if (right.is(1)) {
        return left;
    }
    return op == Op::multiply && left.is(1) ? right : Expression::apply(op, {left, right});
}

std::optional<Product> factorise(const Expression& expression, int depth);

std::optional<Product> factorise_operation(const Expression& expression, int depth) {
    const Op op = expression.op();
    const bool is_product = op == Op::multiply || op == Op::divide;
    if (depth > deepest || !(is_product || op == Op::negate || op == Op::add || op == Op::subtract)) {
        return std::nullopt;
    }
    const std::optional<Product> left = factorise(expression.operands().front(), depth + 1);
    if (!left) {
        return std::nullopt;
    }
    if (op == Op::negate) {
        return Product{left->of_time, Expression::apply(op, {left->field})};
    }
    const std::optional<Product> right = factorise(expression.operands().back(), depth + 1);
    if (right && is_product) {
        return Product{combined(op, left->of_time, right->of_time), combined(op, left->field, right->field)};
    }
    if (right && left->of_time.same_as(right->of_time)) {
        return Product{left->of_time, Expression::apply(op, {left->field, right->field})};
    }
    return std::nullopt;
}

// Signs and constant factors go to the field, so that the components of a flow show the same function of t.
std::optional<Product> factorise(const Expression& expression, int depth) {
    if (!expression.variables().has(Op::t)) {
        return Product{1, expression};
    }
    if (std::optional<Product> product = factorise_operation(expression, depth)) {
        return product;
    }
    return expression.variables().within(Variables::only(Op::t)) ? std::optional(Product{expression, 1}) : std::nullopt;
}

}  // namespace

std::optional<Separated> separate_time(const std::vector<Expression>& expressions) {
    std::optional<Expression> of_time;
    std::vector<Expression> fields;
    for (const Expression& expression : expressions) {
        const std::optional<Product> product = factorise(expression, 0);
        // A constant that is not finite would pass unseen, since only formulas are checked on the mesh.
        if (!product || (product->field.is_constant() && !std::isfinite(product->field.value()))) {
            return std::nullopt;
        }
        if (!expression.is(0)) {
            if (of_time && !of_time->same_as(product->of_time)) {
                return std::nullopt;
            }
            of_time = product->of_time;
        }
        fields.push_back(product->field);
    }
    return of_time && !of_time->is_constant() ? std::optional(Separated{*of_time, fields}) : std::nullopt;
}

}  // namespace fluxmarch
