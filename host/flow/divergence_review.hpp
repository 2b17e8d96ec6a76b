#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// Warns if a flow from data would change a constant field by over 1% in the run.
void review_divergence(const Case& description, Warnings& warnings);

}  // namespace fluxmarch
