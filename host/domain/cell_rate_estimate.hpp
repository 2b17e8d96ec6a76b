// The rate of each cell of an unstructured mesh, before there is a marcher to measure it.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// They are finite, and not all 0. Only their ratios mean anything. What depends on the fields is taken at one state
// for all cells, since waves and fronts may come to any of them.
List<double> estimate_cell_rates(const Case& description);

}  // namespace fluxmarch
