// Runs a compiled formula on all the points of a run at once. It works in double precision for any state, since a
// coordinate on a map, or a time in seconds, has more digits than single precision.
#pragma once

#include "kernels/formula/evaluate_row.hpp"
#include "kernels/numerics/formula/evaluate_at.hpp"

namespace fluxmarch {

struct alignas(thread_per_cell ? sizeof(double) : 64) Registers
    : Array<Lanes<double>, thread_per_cell ? 1 : formula_registers> {};

FLUXMARCH_INLINE void broadcast(double value, const Run& run, Lanes<double>& lanes) {
    for_lanes(run, [&](int lane) { lanes[lane] = value; });
}

// Where a variable or a table is put. It is written to `lanes`, or given by a call that spares a CPU the copy.
struct Input {
    double* lanes;
    RowValues<double>* in_place;

    FLUXMARCH_INLINE void set_all(double value) const {
        if constexpr (thread_per_cell) {
            lanes[0] = value;
        } else {
            *in_place = {nullptr, value};
        }
    }

    template <class T>
    FLUXMARCH_INLINE void read(const T* values, Index stride, const Run& run) const {
        if constexpr (!thread_per_cell && std::is_same_v<T, double>) {
            if (stride == 1) {
                *in_place = {values, 0};
                return;
            }
        }
        for_lanes(run, [&](int lane) { lanes[lane] = static_cast<double>(values[lane * stride]); });
    }
};

template <class Inputs>
struct InputsAtPoint {
    const Inputs& inputs;
    const Run& run;

    FLUXMARCH_INLINE double operator()(const Instruction& instruction) const {
        Lanes<double> value{};
        inputs.load(instruction, run, Input{value.items, nullptr});
        return value[0];
    }
};

// inputs.load(instruction, run, Input) supplies the variables and tables. On a CPU `result` serves as register 0.
template <class Inputs>
void evaluate_into(double* result, const Instruction* instructions, Routine routine, const Run& run,
                   const Inputs& inputs, Registers& registers) {
    Array<RowValues<double>, formula_registers> held;
    held[0] = {nullptr, 0};
    for (int next = routine.begin; next < routine.end; ++next) {
        const Instruction& instruction = instructions[next];
        double* const room = instruction.target == 0 ? result : registers[instruction.target].items;
        RowValues<double>& target = held[instruction.target];
        if (instruction.op == Op::number) {
            target = {nullptr, instruction.number};
        } else if (instruction.op <= Op::table) {
            target = {room, 0};
            inputs.load(instruction, run, Input{room, &target});
        } else {
            target = apply_to_row(instruction, held.items, run.lanes(), room);
        }
    }
    if (const double* const values = held[0].as_row(run.lanes(), result); values != result) {
        std::copy_n(values, run.lanes(), result);
    }
}

// The value is left in register 0.
template <class Inputs>
FLUXMARCH_INLINE void evaluate(const Instruction* instructions, Routine routine, const Run& run, const Inputs& inputs,
                               Registers& registers) {
    if constexpr (thread_per_cell) {
        registers[0][0] = evaluate_at<double>(instructions, routine, InputsAtPoint<Inputs>{inputs, run});
    } else {
        evaluate_into(registers[0].items, instructions, routine, run, inputs, registers);
    }
}

}  // namespace fluxmarch
