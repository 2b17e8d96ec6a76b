// Runs a formula of the fields along a row, on a CPU.
#pragma once

#include "kernels/numerics/formula/program.hpp"
#include "kernels/portable/target.hpp"

namespace fluxmarch {

constexpr int longest_formula_row = 256;

struct alignas(64) FormulaRow : Array<Real, longest_formula_row> {};

// Returns the values. They lie in `room`, or in `fields` if the formula is one of those.
const Real* evaluate_row(const Instruction* instructions, Routine routine, const Real* fields, Index to_next_field,
                         int count, FormulaRow& room);

}  // namespace fluxmarch
