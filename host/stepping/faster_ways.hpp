// Other ways to step that would be far faster.
#pragma once

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// A sentence for each, judged from the first rates. A case that sizes its own steps gets none.
Names faster_ways(const Case& description, const Rates& rates);

}  // namespace fluxmarch
