// Finds how far q may move from the first guess before its source or diffusivity has a pole, or no value. Beyond a pole
// lie steady states that no march in time could reach, such as negative concentrations under Monod's law.
#pragma once

#include "host/case/case.hpp"
#include "kernels/model/steady_view.hpp"

namespace fluxmarch {

// A pole among the values of the first guess is left out.
Poles poles_around(const Case& description, const Residual& first_guess);

}  // namespace fluxmarch
