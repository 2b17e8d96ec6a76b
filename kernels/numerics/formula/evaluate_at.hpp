#pragma once

#include "kernels/numerics/formula/program.hpp"

namespace fluxmarch {

// Runs a routine at one point. variable(instruction) supplies x, y, z, t and the fields.
template <class T, class Variable>
FLUXMARCH_INLINE T evaluate_at(const Instruction* instructions, Routine routine, const Variable& variable) {
    Array<T, formula_registers> registers;
    registers[0] = 0;
    for (int next = routine.begin; next < routine.end; ++next) {
        const Instruction& instruction = instructions[next];
        T& target = registers[instruction.target];
        if (instruction.op <= Op::table) {
            target = instruction.op == Op::number ? static_cast<T>(instruction.number) : variable(instruction);
        } else {
            const Triple<std::uint8_t> from = instruction.operands;
            with_operation<T>(instruction.op, [&](auto operation) {
                target = operation(registers[from[0]], registers[from[1]], registers[from[2]]);
            });
        }
    }
    return registers[0];
}

}  // namespace fluxmarch
