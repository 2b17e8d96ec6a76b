// Other ways to step that would be far faster.
#pragma once

#include "host/case/case.hpp"
#include "host/stepping/limiting_cell.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// A sentence for each, judged from the first rates. A case with a given dt gets none.
Names faster_ways(const Case& description, const Rates& rates, const std::optional<LimitingCell>& cell);

}  // namespace fluxmarch
