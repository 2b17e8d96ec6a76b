// The loop of a steady solve.
#pragma once

#include "host/march/march.hpp"

namespace fluxmarch {

// The clock counts its steps, and stays at time 0. There is one frame, the last.
MarchResult solve_steady(Simulation& simulation, const MarchObserver& observer, Warnings& warnings, Restart* restart);

}  // namespace fluxmarch
