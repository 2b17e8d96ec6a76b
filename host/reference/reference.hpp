// A second solver, written to be plainly right: scalar loops in double precision, with no tuning. It shares the
// pointwise fluxes and limiters with the kernels, and none of their indexing, boundaries or stages.
#pragma once

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

std::unique_ptr<Marcher> make_reference(const Case& description, const BoundaryMap& boundaries);

double reference_bytes(const Case& description);

}  // namespace fluxmarch
