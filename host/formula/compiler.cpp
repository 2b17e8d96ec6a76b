#include "host/formula/compiler.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <optional>

#include "host/formula/bounds.hpp"
#include "host/formula/products.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t most_tables = 8;
// A table pays once this many points share each of its entries.
constexpr Index least_sharing = 64;

class Compiler {
public:
    explicit Compiler(const Box& box) : box_(box) {}

    Formula run(const Expression& expression) {
        formula_.variables = expression.variables();
        formula_.constant = expression.is_constant() ? expression.value() : 0;
        formula_.main = routine(expression, true);
        for (std::size_t table = 0; table < parts_.size(); ++table) {
            formula_.tables[table].routine = routine(parts_[table], false);
        }
        return finish();
    }

    Formula run(const Expression& expression, const std::vector<Factors>& products) {
        formula_.variables = expression.variables();
        formula_.products = static_cast<int>(products.size());
        for (const Factors& factors : products) {
            for (int axis = 0; axis < box_.dimension; ++axis) {
                formula_.tables.push_back({axis, routine(factors[static_cast<std::size_t>(axis)], false)});
            }
        }
        return finish();
    }

private:
    struct Task {
        const Expression* expression;
        std::uint8_t target;
    };

    // Until now a datum's number has been its place in `leaves_`.
    Formula finish() {
        auto& fields = formula_.data;
        for (int position = 0; position < static_cast<int>(formula_.instructions.size()); ++position) {
            Instruction& instruction = formula_.instructions.data()[position];
            if (instruction.op != Op::data) {
                continue;
            }
            const std::shared_ptr<const Data>& data = leaves_[static_cast<std::size_t>(instruction.number)];
            if (data->is_series()) {
                instruction.op = Op::number;
                instruction.number = data->value({}, 0);
                formula_.series.push_back({position, data});
                continue;
            }
            const auto place = std::find(fields.begin(), fields.end(), data) - fields.begin();
            instruction.number = static_cast<double>(place);
            fields.resize(std::max(fields.size(), static_cast<std::size_t>(place) + 1), data);
        }
        return formula_;
    }

    Routine routine(const Expression& expression, bool uses_tables) {
        assert(expression.registers() <= formula_registers);
        const auto begin = static_cast<int>(formula_.instructions.size());
        // A long sum is as deep as it is long, so this keeps its own stack. It writes the last instruction first.
        for (std::vector<Task> tasks{{&expression, 0}}; !tasks.empty();) {
            const Task task = tasks.back();
            tasks.pop_back();
            emit(*task.expression, task.target, uses_tables, tasks);
        }
        std::reverse(formula_.instructions.begin() + begin, formula_.instructions.end());
        return {begin, static_cast<int>(formula_.instructions.size())};
    }

    std::optional<int> axis_of_table(const Expression& part) const {
        for (int axis = TabulatedPart::no_axis; axis < box_.dimension; ++axis) {
            const bool has_axis = axis != TabulatedPart::no_axis;
            const Variables allowed =
                Variables::only(Op::t) | Variables::only(has_axis ? static_cast<Op>(axis) : Op::t);
            if (part.variables().within(allowed) &&
                box_.cell_count() >= least_sharing * (has_axis ? box_.cells[axis] : 1)) {
                return axis;
            }
        }
        return std::nullopt;
    }

    std::optional<std::uint8_t> table_for(const Expression& part) {
        const std::optional<int> axis = part.operands().empty() ? std::nullopt : axis_of_table(part);
        if (!axis) {
            return std::nullopt;
        }
        const auto same = [&](const Expression& earlier) { return earlier.same_as(part); };
        const auto table = static_cast<std::size_t>(std::find_if(parts_.begin(), parts_.end(), same) - parts_.begin());
        if (table == most_tables) {
            return std::nullopt;
        }
        if (table == parts_.size()) {
            parts_.push_back(part);
            formula_.tables.push_back({*axis, {}});
        }
        return static_cast<std::uint8_t>(table);
    }

    // Leaves the value in register `target`, and touches none below it.
    void emit(const Expression& expression, std::uint8_t target, bool uses_tables, std::vector<Task>& tasks) {
        Instruction instruction{expression.op(), target, {{target, target, target}}};
        if (const std::optional<std::uint8_t> table = uses_tables ? table_for(expression) : std::nullopt) {
            instruction.op = Op::table;
            instruction.table = *table;
        } else if (expression.op() == Op::q) {
            instruction.table = static_cast<std::uint8_t>(expression.value());
        } else if (expression.op() == Op::data) {
            instruction.number = static_cast<double>(leaves_.size());
            leaves_.push_back(expression.data());
        } else if (expression.is_constant()) {
            instruction.number = expression.value();
        } else {
            std::uint8_t free_register = target;
            for (const std::size_t operand : hungriest_first(expression.operands())) {
                instruction.operands[static_cast<int>(operand)] = free_register;
                tasks.push_back({&expression.operands()[operand], free_register++});
            }
        }
        formula_.instructions.push_back(instruction);
    }

    static std::vector<std::size_t> hungriest_first(const std::vector<Expression>& operands) {
        std::vector<std::size_t> order(operands.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
            return operands[a].registers() > operands[b].registers();
        });
        return order;
    }

    Box box_;
    Formula formula_;
    std::vector<Expression> parts_;
    std::vector<std::shared_ptr<const Data>> leaves_;
};

}  // namespace

Formula compile(const Expression& expression, const Box& box) { return Compiler(box).run(expression); }

Formula compile_for_each_stage(const Expression& expression, const Box& box) {
    const bool may_split = box.dimension > 1 && expression.variables().has(Op::t);
    const std::vector<Factors> products = may_split ? as_products(expression, box) : std::vector<Factors>{};
    return products.empty() ? compile(expression, box) : Compiler(box).run(expression, products);
}

}  // namespace fluxmarch
