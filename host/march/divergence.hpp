// Where a run has diverged, and what became of the fields there.
#pragma once

#include "host/march/march.hpp"

namespace fluxmarch {

// Looks at the marcher's present fields. `has_stalled` says that the time step has shrunk to nothing.
Divergence locate_divergence(const Case& description, Marcher& marcher, const Clock& clock,
                             std::optional<std::size_t> failed_species, bool has_stalled);

}  // namespace fluxmarch
