// Takes a formula apart along its sums and products. Each part has tighter bounds than the whole, and a weak part
// cannot hide behind a strong one.
#pragma once

#include <vector>

#include "host/formula/expression.hpp"

namespace fluxmarch {

// The parts that depend on t. A part that cannot be freed of the fields takes them at `typical`.
std::vector<Expression> time_factors(const Expression& expression, const FieldValues& typical);

// Functions of place whose sum, with weights that depend on t and the fields, is the formula. One that cannot be freed
// of the fields takes them at `typical`. One that cannot be freed of t keeps it.
std::vector<Expression> space_shapes(const Expression& expression, const FieldValues& typical);

// With a number from their range in place of data that vary in space, or of those that also change in time.
Expression with_typical_data(const Expression& expression, bool only_changing);

// They are its last terms.
Expression without_point_sources(Expression source);

// A root of the fields counts as 0 where its argument is negative, since a step may overshoot 0 by a little.
Expression with_roots_floored(const Expression& expression);

}  // namespace fluxmarch
