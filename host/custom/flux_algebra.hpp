// The forms of a flux and of its slopes that the kernels evaluate.
#pragma once

#include "host/formula/expression.hpp"

namespace fluxmarch {

// The same function to round-off, in fewer or cheaper operations.
Expression simplified(const Expression& expression);

// In both, a root of a negative number counts as 0. They throw FormulaError if the result is too large.
Expression marched_flux(const Expression& flux);
Expression flux_slope(const Expression& flux, int field = 0);

}  // namespace fluxmarch
