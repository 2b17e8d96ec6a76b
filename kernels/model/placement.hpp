// Where and how a back end runs a problem.
#pragma once

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// Whether several stages share one pass through memory. Left to itself, a CPU goes by the size of its cache, and a GPU
// times both ways.
enum class Fusion { automatic, always, never };

struct Placement {
    // 0 takes OpenMP's default.
    int threads = 0;
    bool serial = false;
    int device = 0;
    Fusion fusion = Fusion::automatic;
    // The cache of one core; 0 asks the system. Tests make it tiny, so that small grids have many tiles,
    // and on a GPU more cells than threads.
    Index cache_bytes = 0;
};

}  // namespace fluxmarch
