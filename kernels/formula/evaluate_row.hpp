// Runs formulas along a row, on a CPU.
#pragma once

#include <algorithm>

#include "kernels/numerics/formula/program.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {

constexpr int longest_formula_row = 256;
static_assert(run_width <= longest_formula_row);

// What a register holds: a row, which need not be its own, or one number for all points if that is null.
template <class T>
struct RowValues {
    const T* values;
    T uniform;

    // Writes one number out in `room`.
    const T* as_row(int count, T* room) const {
        if (values == nullptr) {
            std::fill_n(room, count, uniform);
        }
        return values != nullptr ? values : room;
    }
};

// One operation of a coefficient's formula. A row of results goes to `room`.
RowValues<double> apply_to_row(const Instruction& instruction, const RowValues<double>* registers, int count,
                               double* room);

struct alignas(64) FormulaRow : Array<Real, longest_formula_row> {};

// A formula of the fields. Returns the values. They lie in `room`, or in `fields` if the formula is one of those.
const Real* evaluate_row(const Instruction* instructions, Routine routine, const Real* fields, Index to_next_field,
                         int count, FormulaRow& room);

}  // namespace fluxmarch
