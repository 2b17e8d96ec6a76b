#include "kernels/formula/evaluate_row.hpp"

#include "kernels/portable/vector_maths.hpp"

namespace fluxmarch {
namespace {

// False for any operation but those that formulas most often apply to a row and a number.
template <class T, class Left, class Right>
bool take_arithmetic(Op op, Left a, Right b, int count, T* room) {
    const auto fill = [=](auto operation) {
        for_lanes(count, [=](int lane) { room[lane] = operation(a(lane), b(lane)); });
        return true;
    };
    return (op == Op::add && fill(std::plus<>())) || (op == Op::subtract && fill(std::minus<>())) ||
           (op == Op::multiply && fill(std::multiplies<>())) || (op == Op::divide && fill(std::divides<>()));
}

template <class T>
RowValues<T> apply(const Instruction& instruction, const RowValues<T>* registers, int count, T* room) {
    const Op op = instruction.op;
    const RowValues<T> a = registers[instruction.operands[0]];
    const RowValues<T> b = registers[instruction.operands[1]];
    const RowValues<T> c = registers[instruction.operands[2]];
    const auto row = [](const T* values) { return [values](int lane) { return values[lane]; }; };
    const auto number = [](T value) { return [value](int /*lane*/) { return value; }; };
    if ((a.values == nullptr) != (b.values == nullptr) &&
        (a.values != nullptr ? take_arithmetic(op, row(a.values), number(b.uniform), count, room)
                             : take_arithmetic(op, number(a.uniform), row(b.values), count, room))) {
        return {room, 0};
    }
    const bool is_uniform = a.values == nullptr && b.values == nullptr && c.values == nullptr;
    const int lanes = is_uniform ? 1 : count;
    Triple<Array<T, longest_formula_row>> spare;
    with_operation<T>(op, [=, x = a.as_row(lanes, spare[0].items), y = b.as_row(lanes, spare[1].items),
                           z = c.as_row(lanes, spare[2].items)](auto operation) {
        for_lanes(lanes, [=](int lane) { room[lane] = operation(x[lane], y[lane], z[lane]); });
    });
    return is_uniform ? RowValues<T>{nullptr, *room} : RowValues<T>{room, 0};
}

}  // namespace

RowValues<double> apply_to_row(const Instruction& instruction, const RowValues<double>* registers, int count,
                               double* room) {
    const RowFunction function = vector_function(instruction.op);
    if (function == nullptr) {
        return apply(instruction, registers, count, room);
    }
    RowValues<double> argument = registers[instruction.operands[0]];
    if (argument.values != nullptr) {
        function(argument.values, count, room);
        return {room, 0};
    }
    function(&argument.uniform, 1, &argument.uniform);
    return argument;
}

// It takes no vector maths, since a boundary's flux must round as its neighbour's does for a constant to stay one.
const Real* evaluate_row(const Instruction* instructions, Routine routine, const Real* fields, Index to_next_field,
                         int count, FormulaRow& room) {
    Array<FormulaRow, formula_registers> rooms;
    Array<RowValues<Real>, formula_registers> registers;
    registers[0] = {nullptr, 0};
    for (int next = routine.begin; next < routine.end; ++next) {
        const Instruction& instruction = instructions[next];
        RowValues<Real>& target = registers[instruction.target];
        if (instruction.op == Op::number) {
            target = {nullptr, static_cast<Real>(instruction.number)};
        } else if (instruction.op == Op::q) {
            target = {fields + instruction.table * to_next_field, 0};
        } else {
            target = apply(instruction, registers.items, count,
                           instruction.target == 0 ? room.items : rooms[instruction.target].items);
        }
    }
    return registers[0].as_row(count, room.items);
}

}  // namespace fluxmarch
