#pragma once

#include "host/formula/expression.hpp"
#include "kernels/numerics/formula/program.hpp"

namespace fluxmarch {

// Turns a tree into instructions for the kernels. The box decides which parts are worth a table.
Formula compile(const Expression& expression, const Box& box);

}  // namespace fluxmarch
