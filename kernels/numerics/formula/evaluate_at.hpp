#pragma once

#include "kernels/numerics/formula/program.hpp"

namespace fluxmarch {

// A routine uses its registers as a stack. A GPU cannot index its own, so the top has one to itself and the next few
// are chosen by comparisons. Only a long formula of many brackets reaches those in memory.
template <class T>
class FormulaStack {
public:
    using Deep = Array<T, formula_registers>;

    FLUXMARCH_INLINE explicit FormulaStack(Deep& deep) : deep_(deep) {}

    FLUXMARCH_INLINE void put(int level, T value) {
        if (level >= near_levels) {
            deep_[level] = value;
        }
        FLUXMARCH_UNROLL
        for (int place = 0; place < near_levels; ++place) {
            near_[place] = level == place ? value : near_[place];
        }
    }

    FLUXMARCH_INLINE T operator[](int level) const { return level >= near_levels ? deep_[level] : along(level, near_); }

private:
    static constexpr int near_levels = is_device_code ? 3 : 0;

    Deep& deep_;
    Triple<T> near_{};
};

// The variable of a routine of t alone.
struct OnlyTime {
    double time;

    FLUXMARCH_INLINE double operator()(const Instruction& /*instruction*/) const { return time; }
};

// Runs a routine at one point. variable(instruction) supplies x, y, z, t and the fields.
template <class T, class Variable>
FLUXMARCH_INLINE T evaluate_at(const Instruction* instructions, Routine routine, const Variable& variable) {
    typename FormulaStack<T>::Deep deep;
    FormulaStack<T> below(deep);
    T top = 0;
    FLUXMARCH_KEEP_LOOP
    for (int next = routine.begin; next < routine.end; ++next) {
        const Instruction& instruction = instructions[next];
        const int target = instruction.target;
        if (instruction.op <= Op::table) {
            if (target > 0) {
                below.put(target - 1, top);
            }
            top = instruction.op == Op::number ? static_cast<T>(instruction.number) : variable(instruction);
            continue;
        }
        Triple<T> operands{{top, top, top}};
        if (instruction.op >= Op::add) {
            const Triple<T> stacked{{below[target], instruction.op == Op::select ? below[target + 1] : top, top}};
            FLUXMARCH_UNROLL
            for (int operand = 0; operand < 3; ++operand) {
                operands[operand] = along(instruction.operands[operand] - target, stacked);
            }
        }
        with_operation<T>(instruction.op,
                          [&](auto operation) { top = operation(operands[0], operands[1], operands[2]); });
    }
    return top;
}

}  // namespace fluxmarch
