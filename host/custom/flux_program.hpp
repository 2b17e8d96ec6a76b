#pragma once

#include "host/case/case.hpp"
#include "host/custom/knots.hpp"

namespace fluxmarch {

// Of a scalar law whose tables have all been read. Both throw InputError.
ScalarKnots knots_of_case(const Case& description);
FluxProgram compile_fluxes(const Case& description, const ScalarKnots& knots);

}  // namespace fluxmarch
