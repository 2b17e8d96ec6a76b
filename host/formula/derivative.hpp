#pragma once

#include "host/formula/expression.hpp"

namespace fluxmarch {

// Jumps, such as those of floor and of comparisons, count as flat. Throws FormulaError if the result is too large.
Expression derivative(const Expression& expression, Op variable, int field = 0);

}  // namespace fluxmarch
