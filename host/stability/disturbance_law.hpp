// What a small disturbance of a case obeys.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

bool has_limiter(const Case& description);
// Whether a disturbance obeys a linear law of its own, whatever the field.
bool is_linear(const Case& description);

// The case whose field obeys the law of a disturbance. Where the source would amplify one at any step, it does not.
Case law_of_disturbance(const Case& description);

}  // namespace fluxmarch
