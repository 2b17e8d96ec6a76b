// Runs a compiled formula on all the points of a run at once.
#pragma once

#include "kernels/formula/program.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {

template <class Number>
using Registers = Array<Lanes<Number>, formula_registers>;

template <class Number>
FLUXMARCH_INLINE void broadcast(Number value, const Run& run, Lanes<Number>& lanes) {
    for_lanes(run, [&](int lane) { lanes[lane] = value; });
}

// inputs.load(instruction, run, lanes) supplies the variables and tables. The value is left in register 0.
template <class Number, class Inputs>
FLUXMARCH_INLINE void evaluate(const Instruction* instructions, Routine routine, const Run& run, const Inputs& inputs,
                               Registers<Number>& registers) {
    for (int next = routine.begin; next < routine.end; ++next) {
        const Instruction& instruction = instructions[next];
        Lanes<Number>& target = registers[instruction.target];
        if (instruction.op == Op::number) {
            Number number{};
            if constexpr (std::is_same_v<Number, float>) {
                number = instruction.narrow_number;
            } else {
                number = instruction.number;
            }
            for_lanes(run, [&](int lane) { target[lane] = number; });
        } else if (instruction.op <= Op::table) {
            inputs.load(instruction, run, target);
        } else {
            const Lanes<Number>& a = registers[instruction.operands[0]];
            const Lanes<Number>& b = registers[instruction.operands[1]];
            const Lanes<Number>& c = registers[instruction.operands[2]];
            with_operation<Number>(instruction.op, [&](auto operation) {
                for_lanes(run, [&](int lane) { target[lane] = operation(a[lane], b[lane], c[lane]); });
            });
        }
    }
}

}  // namespace fluxmarch
