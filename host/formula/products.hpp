// Writes a formula as a short sum of products, each factor of which depends on t and one coordinate. It then costs a
// few products in each cell, however long it is.
#pragma once

#include <array>

#include "host/formula/expression.hpp"

namespace fluxmarch {

using Factors = std::array<Expression, 3>;

// Empty if its form does not show such a sum, or if a factor might overflow or have no value in the box.
std::vector<Factors> as_products(const Expression& expression, const Box& box);

}  // namespace fluxmarch
