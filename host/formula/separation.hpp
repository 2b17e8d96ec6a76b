#pragma once

#include <optional>

#include "host/formula/expression.hpp"

namespace fluxmarch {

struct Separated {
    Expression of_time;
    // Without t.
    std::vector<Expression> fields;
};

// Writes the expressions as one function of t times a field each, if their form shows that and t is in them.
std::optional<Separated> separate_time(const std::vector<Expression>& expressions);

}  // namespace fluxmarch
