// Takes many stages in one pass through memory, on a CPU.
#pragma once

#include "kernels/cartesian/cpu_sweep.hpp"

namespace fluxmarch {

// Null where the grid fits in cache anyway, or is too thin for tiles.
std::unique_ptr<StageQueue> make_fused_stages(const Executor& executor, const Problem& problem, const Medium& medium,
                                              const CpuSweep& sweep, const StageParts& parts);

}  // namespace fluxmarch
