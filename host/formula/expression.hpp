// A formula as a tree. Operations on numbers are carried out as the tree is built.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "host/formula/data.hpp"
#include "kernels/model/box.hpp"
#include "kernels/numerics/formula/operations.hpp"
#include "kernels/numerics/maths/state.hpp"

namespace fluxmarch {

class FormulaError : public std::runtime_error {
public:
    static constexpr std::size_t nowhere = std::string::npos;

    explicit FormulaError(const std::string& message, std::size_t position = nowhere)
        : std::runtime_error(message), position_(position) {}

    // In the formula's text.
    std::size_t position() const { return position_; }

private:
    std::size_t position_;
};

// q, or all fields of a case.
struct FieldValues {
    FieldValues(double q = 0) : items{{q}} {}  // NOLINT(google-explicit-constructor)

    Array<double, most_fields> items;
};

struct Arguments {
    Point place{};
    double time = 0;
    FieldValues q{};
    // Where data are taken, if not at `place`: the centre of the cell or face that it lies in.
    std::optional<Point> site{};
};

class Expression {
public:
    // A number converts on purpose, so that `2 * a` reads as in mathematics.
    Expression(double number = 0);  // NOLINT(google-explicit-constructor)
    // `field` tells which field stands for q.
    static Expression variable(Op which, int field = 0);
    static Expression of_data(std::shared_ptr<const Data> data);
    // Throws FormulaError if the tree would be too large.
    static Expression apply(Op op, std::vector<Expression> operands);

    Op op() const;
    const std::vector<Expression>& operands() const;
    Variables variables() const;
    bool uses_field(int field) const;
    bool uses_fields_besides(int field) const;
    bool is_constant() const { return variables().none(); }
    bool is(double number) const { return is_constant() && value() == number; }
    // Of a constant, or the number of a field.
    double value() const;
    // Null unless op() is Op::data.
    const std::shared_ptr<const Data>& data() const;
    // Whether any are in it.
    bool uses_data() const;
    // Each once.
    std::vector<std::shared_ptr<const Data>> all_data() const;
    // The registers that its evaluation takes, if the hungriest operand goes first.
    int registers() const;

    double operator()(const Arguments& arguments) const;
    Expression substituted(Op which, double number) const;
    // replace(leaf) gives what takes the place of each datum.
    Expression with_data_replaced(const std::function<Expression(const Expression&)>& replace) const;
    bool same_as(const Expression& other) const;

private:
    struct Node;

    explicit Expression(std::shared_ptr<const Node> node) : node_(std::move(node)) {}

    std::shared_ptr<const Node> node_;
};

}  // namespace fluxmarch
