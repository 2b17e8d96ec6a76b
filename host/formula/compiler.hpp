#pragma once

#include "host/formula/expression.hpp"
#include "kernels/numerics/formula/program.hpp"

namespace fluxmarch {

// Turns a tree into instructions for the kernels. The box decides which parts are worth a table.
Formula compile(const Expression& expression, const Box& box);

// The same, but as a sum of products where a formula of t is one. That rounds differently, and may lose a sign near 0.
Formula compile_for_each_stage(const Expression& expression, const Box& box);

}  // namespace fluxmarch
