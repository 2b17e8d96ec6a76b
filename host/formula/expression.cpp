#include "host/formula/expression.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <functional>

#include <fmt/format.h>

namespace fluxmarch {
namespace {

// Constants that use one another can double a formula at each level, and trees are walked by recursion.
constexpr int most_nodes = 50'000;
constexpr int most_levels = 5'200;

template <class Evaluate>
double compute(Op op, const std::vector<Expression>& operands, const Evaluate& evaluate) {
    const double a = evaluate(operands[0]);
    const double b = operands.size() > 1 ? evaluate(operands[1]) : 0;
    const double c = operands.size() > 2 ? evaluate(operands[2]) : 0;
    double result = 0;
    with_operation<double>(op, [&](auto operation) { result = operation(a, b, c); });
    return result;
}

int registers_for(const std::vector<Expression>& operands) {
    std::array<int, 3> needs{};
    std::transform(operands.begin(), operands.end(), needs.begin(), std::mem_fn(&Expression::registers));
    std::sort(needs.rbegin(), needs.rend());
    return std::max({needs[0], needs[1] + 1, needs[2] > 0 ? needs[2] + 2 : 0});
}

class DataAtTime final : public Data {
public:
    DataAtTime(std::shared_ptr<const Data> data, double time) : data_(std::move(data)), time_(time) {
        variables = Variables::only(Op::data);
    }

    double value(const Point& place, double /*time*/) const override { return data_->value(place, time_); }
    Interval range(const Interval& /*time*/) const override { return data_->range(time_); }

private:
    std::shared_ptr<const Data> data_;
    double time_;
};

}  // namespace

struct Expression::Node {
    Op op = Op::number;
    double value = 0;
    std::vector<Expression> operands;
    Variables variables;
    int registers = 1;
    int size = 1;
    int levels = 1;
    std::bitset<most_fields> fields{};
    std::shared_ptr<const Data> data{};
    bool uses_data = false;
};

Expression::Expression(double number) : node_(std::make_shared<Node>(Node{Op::number, number, {}, {}})) {}

Expression Expression::variable(Op which, int field) {
    Node node{which, static_cast<double>(field), {}, Variables::only(which)};
    node.fields[static_cast<std::size_t>(field)] = which == Op::q;
    return Expression(std::make_shared<const Node>(std::move(node)));
}

Expression Expression::of_data(std::shared_ptr<const Data> data) {
    Node node{Op::data, 0, {}, data->variables};
    node.data = std::move(data);
    node.uses_data = true;
    return Expression(std::make_shared<const Node>(std::move(node)));
}

Expression Expression::apply(Op op, std::vector<Expression> operands) {
    if (op == Op::power && operands[1].is(2)) {
        op = Op::square;
        operands.pop_back();
    }
    if (op == Op::select && operands[0].is_constant() && !std::isnan(operands[0].value())) {
        return operands[operands[0].is(0) ? 2 : 1];
    }
    Node node{op, 0, {}, {}, registers_for(operands)};
    for (const Expression& operand : operands) {
        node.variables = node.variables | operand.variables();
        node.fields |= operand.node_->fields;
        node.uses_data = node.uses_data || operand.uses_data();
        node.size += operand.node_->size;
        node.levels = std::max(node.levels, operand.node_->levels + 1);
    }
    if (node.variables.none()) {
        return compute(op, operands, std::mem_fn(&Expression::value));
    }
    if (node.size > most_nodes || node.levels > most_levels) {
        throw FormulaError(fmt::format(
            "written out in full it has {} operations in {} levels, and the limits are {} and {}. Simplify it",
            node.size, node.levels, most_nodes, most_levels));
    }
    node.operands = std::move(operands);
    return Expression(std::make_shared<const Node>(std::move(node)));
}

Op Expression::op() const { return node_->op; }
const std::vector<Expression>& Expression::operands() const { return node_->operands; }
Variables Expression::variables() const { return node_->variables; }
double Expression::value() const { return node_->value; }
const std::shared_ptr<const Data>& Expression::data() const { return node_->data; }
bool Expression::uses_data() const { return node_->uses_data; }
int Expression::registers() const { return node_->registers; }
bool Expression::uses_field(int field) const { return node_->fields[static_cast<std::size_t>(field)]; }
bool Expression::uses_fields_besides(int field) const { return node_->fields.count() > (uses_field(field) ? 1U : 0U); }

double Expression::operator()(const Arguments& arguments) const {
    switch (op()) {
    case Op::x:
    case Op::y:
    case Op::z:
        return arguments.place[static_cast<int>(op())];
    case Op::t:
        return arguments.time;
    case Op::q:
        return arguments.q.items[static_cast<int>(value())];
    case Op::number:
        return value();
    case Op::data:
        return data()->value(arguments.site.value_or(arguments.place), arguments.time);
    default:
        return compute(op(), operands(), [&](const Expression& operand) { return operand(arguments); });
    }
}

Expression Expression::substituted(Op which, double number) const {
    if (!variables().has(which)) {
        return *this;
    }
    if (op() == which) {
        return number;
    }
    if (op() == Op::data) {
        return data()->is_series() ? data()->value({}, number) : of_data(std::make_shared<DataAtTime>(data(), number));
    }
    std::vector<Expression> changed = operands();
    for (Expression& operand : changed) {
        operand = operand.substituted(which, number);
    }
    return apply(op(), std::move(changed));
}

Expression Expression::with_data_replaced(const std::function<Expression(const Expression&)>& replace) const {
    if (!uses_data() || op() == Op::data) {
        return uses_data() ? replace(*this) : *this;
    }
    std::vector<Expression> changed = operands();
    for (Expression& operand : changed) {
        operand = operand.with_data_replaced(replace);
    }
    return apply(op(), std::move(changed));
}

std::vector<std::shared_ptr<const Data>> Expression::all_data() const {
    std::vector<std::shared_ptr<const Data>> found;
    with_data_replaced([&](const Expression& leaf) {
        found.insert(found.end(), std::count(found.begin(), found.end(), leaf.data()) == 0 ? 1 : 0, leaf.data());
        return leaf;
    });
    return found;
}

bool Expression::same_as(const Expression& other) const {
    return node_ == other.node_ || (op() == other.op() && value() == other.value() && data() == other.data() &&
                                    node_->size == other.node_->size &&
                                    std::equal(operands().begin(), operands().end(), other.operands().begin(),
                                               std::mem_fn(&Expression::same_as)));
}

}  // namespace fluxmarch
