// What this build of the kernels is for. Each back-end module compiles the same sources with other values here.
#pragma once

#include <limits>
#include <type_traits>

#include "kernels/model/placement.hpp"
#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

#ifdef FLUXMARCH_SINGLE
using Real = float;
#else
using Real = double;
#endif

// A GPU gives one cell to each thread; a CPU gives it rows.
#if defined(FLUXMARCH_CUDA) || defined(FLUXMARCH_THREAD_PER_CELL)
#define FLUXMARCH_THREAD_PER_CELL 1
constexpr bool thread_per_cell = true;
#else
constexpr bool thread_per_cell = false;
#endif

constexpr Real infinity = std::numeric_limits<Real>::infinity();
constexpr Real largest_real = std::numeric_limits<Real>::max();
constexpr Real least_normal_real = std::numeric_limits<Real>::min();

// An array that is absent stays so.
template <class T>
FLUXMARCH_INLINE T* shifted(T* array, Index offset) {
    return array != nullptr ? array + offset : nullptr;
}

// Where loops run.
struct Executor {
    // Of a CPU.
    int threads = 1;
    // Kokkos counts a GPU's threads in 32 bits, so larger ranges give each thread several indices.
    Index most_gpu_threads = 1 << 30;
    // Of a core's second level.
    Index cache_bytes = 512 << 10;
    Fusion fusion = Fusion::never;
};

}  // namespace fluxmarch
