#pragma once

#include <map>
#include <optional>
#include <string>

#include "host/formula/expression.hpp"

namespace fluxmarch {

// What each name in a formula stands for.
using Scope = std::map<std::string, Expression>;

// x, y, z, t, q, pi and e.
const Scope& built_in_names();

bool is_function_name(const std::string& name);

// That very name, or else the only one that differs from it in letter case alone.
std::optional<std::string> name_meant(const std::string& typed, const Scope& scope);

// Throws FormulaError.
Expression parse_formula(const std::string& text, const Scope& scope = built_in_names());

}  // namespace fluxmarch
