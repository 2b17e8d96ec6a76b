#pragma once

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// Compiles a case's formulas. The caller adds the boundary map, which may be large.
Problem make_problem(const Case& shown);

// Throws the marcher's first faulty formula, if it has met one, as an InputError that names the key and the point.
void refuse_faulty_formula(const Case& description, Marcher& marcher);
// A run of so many steps does not know its end ahead.
void refuse_time_beyond_data(const Case& description, double time);

}  // namespace fluxmarch
