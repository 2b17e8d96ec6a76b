// Finds how far q may move from the first guess before its source or diffusivity has a pole, or no value. Beyond a pole
// lie steady states that no march in time could reach, such as negative concentrations under Monod's law.
#pragma once

#include "host/case/case.hpp"
#include "host/steady/iteration.hpp"

namespace fluxmarch {

// For each field, while the others stay within their first guesses. A pole among the values of the first guess is left
// out.
std::vector<Poles> poles_around(const Case& description, const Residuals& first_guess);

}  // namespace fluxmarch
