// A linear law on an even grid of uniform density, whose coefficients are arrays. On a CPU one loop takes a row through
// a stage of upwind convection and narrow diffusion with no fluxes stored, and one finds its rates under any scheme.
#pragma once

#include "kernels/cartesian/row_stage.hpp"
#include "kernels/state/rates.hpp"

namespace fluxmarch {

inline bool is_even_and_of_one_density(const Medium& medium) {
    return medium.volumes == nullptr && medium.density.values == nullptr;
}

// It needs ghost cells on all sides.
void sweep_linear_rows(const SweepPass& pass, const Block& block);

// Of cells that touch no boundary.
CellRates rates_of_linear_run(const Medium& medium, const Run& run);

}  // namespace fluxmarch
