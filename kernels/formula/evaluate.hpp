// Runs a compiled formula on all the points of a run at once. It works in double precision for any state, since a
// coordinate on a map, or a time in seconds, has more digits than single precision.
#pragma once

#include "kernels/numerics/formula/evaluate_at.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {

using Registers = Array<Lanes<double>, thread_per_cell ? 1 : formula_registers>;

FLUXMARCH_INLINE void broadcast(double value, const Run& run, Lanes<double>& lanes) {
    for_lanes(run, [&](int lane) { lanes[lane] = value; });
}

template <class Inputs>
struct InputsAtPoint {
    const Inputs& inputs;
    const Run& run;

    FLUXMARCH_INLINE double operator()(const Instruction& instruction) const {
        Lanes<double> value{};
        inputs.load(instruction, run, value);
        return value[0];
    }
};

// inputs.load(instruction, run, lanes) supplies the variables and tables. The value is left in register 0.
template <class Inputs>
FLUXMARCH_INLINE void evaluate(const Instruction* instructions, Routine routine, const Run& run, const Inputs& inputs,
                               Registers& registers) {
    if constexpr (thread_per_cell) {
        registers[0][0] = evaluate_at<double>(instructions, routine, InputsAtPoint<Inputs>{inputs, run});
    } else {
        for (int next = routine.begin; next < routine.end; ++next) {
            const Instruction& instruction = instructions[next];
            Lanes<double>& target = registers[instruction.target];
            if (instruction.op == Op::number) {
                broadcast(instruction.number, run, target);
            } else if (instruction.op <= Op::table) {
                inputs.load(instruction, run, target);
            } else {
                const Lanes<double>& a = registers[instruction.operands[0]];
                const Lanes<double>& b = registers[instruction.operands[1]];
                const Lanes<double>& c = registers[instruction.operands[2]];
                with_operation<double>(instruction.op, [&](auto operation) {
                    for_lanes(run, [&](int lane) { target[lane] = operation(a[lane], b[lane], c[lane]); });
                });
            }
        }
    }
}

}  // namespace fluxmarch
