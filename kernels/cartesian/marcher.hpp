#pragma once

#include "kernels/model/marcher.hpp"
#include "kernels/portable/target.hpp"

namespace fluxmarch {

std::unique_ptr<Marcher> make_cartesian_marcher(const Executor& executor, const Problem& problem);

double cartesian_bytes(const Problem& problem);

}  // namespace fluxmarch
