// The rates that limit the step on an unstructured mesh.
#pragma once

#include "kernels/portable/reduction.hpp"
#include "kernels/state/rates.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

Rates scan_system_rates(const Reduction<CellRates>& reduction, const MeshMedium& medium);
Rates scan_mesh_rates(const Reduction<CellRates>& reduction, EquationKind equation, const MeshMedium& medium);

// Each cell's own rate, or -1 for a held node.
void fill_mesh_rates(const Executor& executor, EquationKind equation, const MeshMedium& medium, Real* rates);

}  // namespace fluxmarch
