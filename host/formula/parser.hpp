#pragma once

#include <map>
#include <string>

#include "host/formula/expression.hpp"

namespace fluxmarch {

// What each name in a formula stands for.
using Scope = std::map<std::string, Expression>;

// x, y, z, t, q, pi and e.
const Scope& built_in_names();

// Throws FormulaError.
Expression parse_formula(const std::string& text, const Scope& scope = built_in_names());

}  // namespace fluxmarch
