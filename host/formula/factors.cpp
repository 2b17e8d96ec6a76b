#include "host/formula/factors.hpp"

#include <algorithm>
#include <functional>

#include "host/formula/bounds.hpp"

namespace fluxmarch {
namespace {

using Parts = std::vector<Expression>;

void add_new(const Expression& part, Parts& parts) {
    if (std::none_of(parts.begin(), parts.end(), [&](const Expression& known) { return known.same_as(part); })) {
        parts.push_back(part);
    }
}

bool is_signed_sum(Op op) { return op == Op::add || op == Op::subtract || op == Op::negate; }

// Applies `change` to the operands of a formula of the fields.
template <class Change>
Expression rebuilt(const Expression& expression, const Change& change) {
    std::vector<Expression> operands = expression.operands();
    for (Expression& operand : operands) {
        operand = change(operand);
    }
    return Expression::apply(expression.op(), std::move(operands));
}

Expression with_fields_at(const Expression& expression, const FieldValues& values) {
    if (expression.op() == Op::q) {
        return values.items[static_cast<int>(expression.value())];
    }
    return expression.variables().has(Op::q)
               ? rebuilt(expression, [&](const Expression& operand) { return with_fields_at(operand, values); })
               : expression;
}

void add_time_factors(const Expression& expression, const FieldValues& typical, Parts& parts) {
    if (!expression.variables().has(Op::t)) {
        return;
    }
    const Op op = expression.op();
    const std::vector<Expression>& operands = expression.operands();
    const bool is_mixed = !expression.variables().within(Variables::only(Op::t));
    const bool splits =
        is_signed_sum(op) || op == Op::multiply || (op == Op::select && !operands[0].variables().has(Op::t));
    std::size_t followed = is_mixed && splits ? operands.size() : 0;
    if (is_mixed && op == Op::divide) {
        followed = 1;
        if (operands[1].variables().has(Op::t)) {
            add_new(with_fields_at(Expression::apply(op, {1, operands[1]}), typical), parts);
        }
    } else if (followed == 0) {
        add_new(with_fields_at(expression, typical), parts);
        // At other values of the fields its operands may matter more. A branch may have no value where it is not taken.
        followed = !expression.variables().has(Op::q) ? 0 : (op == Op::select ? 1 : operands.size());
    }
    for (std::size_t operand = 0; operand < followed; ++operand) {
        add_time_factors(operands[operand], typical, parts);
    }
}

Parts products_of(Op op, const Parts& left, const Parts& right) {
    Parts products;
    for (const Expression& one : left) {
        for (const Expression& other : right) {
            const bool is_plain = op != Op::divide && one.is(1);
            add_new(is_plain || other.is(1) ? (is_plain ? other : one) : Expression::apply(op, {one, other}), products);
        }
    }
    return products;
}

Parts joined(Parts parts, const Parts& more) {
    for (const Expression& part : more) {
        add_new(part, parts);
    }
    return parts;
}

bool has_coordinates(const Expression& expression) { return expression.variables().has_coordinates(); }

// Whether it depends on anything that has one value in a cell.
bool has_weights(const Expression& expression) {
    return expression.variables().change_in_time() || expression.uses_data();
}

// A factor that does not depend on the coordinates counts as 1.
Parts shapes_in(const Expression& expression, const FieldValues& typical) {
    if (!has_coordinates(expression)) {
        return expression.is(0) ? Parts{} : Parts{1};
    }
    if (!has_weights(expression)) {
        return {expression};
    }
    constexpr std::size_t most_products = 16;
    const Op op = expression.op();
    const std::vector<Expression>& operands = expression.operands();
    const auto of = [&](std::size_t operand) { return shapes_in(operands[operand], typical); };
    if (is_signed_sum(op)) {
        return joined(of(0), op == Op::negate ? Parts{} : of(1));
    }
    Parts shapes;
    if (op == Op::multiply || op == Op::logical_and ||
        (op == Op::divide && !(has_coordinates(operands[1]) && has_weights(operands[1])))) {
        shapes = products_of(op, of(0), of(1));
    } else if (op == Op::select) {
        // The other branch holds where the condition fails, in space or only in time.
        for (const Expression& condition : of(0)) {
            for (const Expression& shape : of(1)) {
                add_new(Expression::apply(op, {condition, shape, 0}), shapes);
            }
            for (const Expression& shape : of(2)) {
                add_new(condition.is_constant() ? shape : Expression::apply(op, {condition, 0, shape}), shapes);
            }
        }
    }
    return shapes.empty() || shapes.size() > most_products
               ? Parts{with_typical_data(with_fields_at(expression, typical), false)}
               : shapes;
}

Parts depending(Parts parts, bool (*depends)(const Expression&)) {
    parts.erase(std::remove_if(parts.begin(), parts.end(), std::not_fn(depends)), parts.end());
    return parts;
}

}  // namespace

std::vector<Expression> time_factors(const Expression& expression, const FieldValues& typical) {
    Parts parts;
    add_time_factors(expression, typical, parts);
    return depending(parts, [](const Expression& part) { return part.variables().has(Op::t); });
}

std::vector<Expression> space_shapes(const Expression& expression, const FieldValues& typical) {
    return depending(shapes_in(expression, typical), has_coordinates);
}

Expression with_typical_data(const Expression& expression, bool only_changing) {
    return expression.with_data_replaced([&](const Expression& leaf) {
        const bool stays = leaf.data()->is_series() || (only_changing && !leaf.variables().has(Op::t));
        return stays ? leaf : leaf.data()->range(Interval::whole()).at(0.71);
    });
}

Expression without_point_sources(Expression source) {
    const auto is_point_source = [](const Expression& term) {
        return term.op() == Op::multiply && term.operands()[1].op() == Op::data && term.operands()[1].data()->is_point;
    };
    while (source.op() == Op::add && is_point_source(source.operands()[1])) {
        source = Expression(source.operands()[0]);
    }
    return source;
}

Expression with_roots_floored(const Expression& expression) {
    if (!expression.variables().has(Op::q) || expression.op() == Op::q) {
        return expression;
    }
    Expression result = rebuilt(expression, with_roots_floored);
    std::vector<Expression> operands = result.operands();
    const bool is_root = result.op() == Op::sqrt || (result.op() == Op::power && operands[1].is_constant() &&
                                                     operands[1].value() > 0 && std::fmod(operands[1].value(), 1) != 0);
    if (!is_root || bounds_of(operands[0], Domain::whole()).value.low >= 0) {
        return result;
    }
    operands[0] = Expression::apply(Op::max, {operands[0], 0});
    return Expression::apply(result.op(), std::move(operands));
}

}  // namespace fluxmarch
