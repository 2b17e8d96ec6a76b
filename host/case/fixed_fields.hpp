#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// The case as a marcher sees it, with the law's fixed fields after the others. The driver never sees those.
Case with_fixed_fields(Case description);

}  // namespace fluxmarch
