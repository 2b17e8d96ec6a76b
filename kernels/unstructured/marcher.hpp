#pragma once

#include "kernels/model/marcher.hpp"
#include "kernels/portable/target.hpp"

namespace fluxmarch {

std::unique_ptr<Marcher> make_unstructured_marcher(const Executor& executor, const Problem& problem);

double unstructured_bytes(const Problem& problem);

}  // namespace fluxmarch
