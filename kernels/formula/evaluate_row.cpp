#include "kernels/formula/evaluate_row.hpp"

#include "kernels/portable/runs.hpp"

namespace fluxmarch {

const Real* evaluate_row(const Instruction* instructions, Routine routine, const Real* fields, Index to_next_field,
                         int count, FormulaRow& room) {
    Array<FormulaRow, formula_registers> registers;
    // Where each register's values lie. A field is read in place.
    Array<const Real*, formula_registers> values{{room.items}};
    if (routine.begin == routine.end) {
        std::fill_n(room.items, count, Real(0));
    }
    for (int next = routine.begin; next < routine.end; ++next) {
        const Instruction& instruction = instructions[next];
        Real* const target = instruction.target == 0 ? room.items : registers[instruction.target].items;
        if (instruction.op == Op::number) {
            for_lanes(count, [=, number = static_cast<Real>(instruction.number)](int lane) { target[lane] = number; });
        } else if (instruction.op != Op::q) {
            with_operation<Real>(
                instruction.op, [=, a = values[instruction.operands[0]], b = values[instruction.operands[1]],
                                 c = values[instruction.operands[2]]](auto operation) {
                    for_lanes(count, [=](int lane) { target[lane] = operation(a[lane], b[lane], c[lane]); });
                });
        }
        values[instruction.target] = instruction.op == Op::q ? fields + instruction.table * to_next_field : target;
    }
    return values[0];
}

}  // namespace fluxmarch
