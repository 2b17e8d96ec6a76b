// Kokkos, which takes longer to read than most kernels take to compile. On a CPU only this folder's sources include it.
#pragma once

#include <Kokkos_Core.hpp>

#include "kernels/portable/target.hpp"

namespace fluxmarch {

#ifdef FLUXMARCH_CUDA
using DeviceSpace = Kokkos::Cuda;
#else
using DeviceSpace = Kokkos::OpenMP;
#endif

using DeviceMemory = DeviceSpace::memory_space;

// A light kernel travels in the launch's arguments. Any other goes through constant memory, and the host would wait for
// the launch before it.
template <class Space>
using ThreadRange =
    Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>, Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;

// A reduction's result, which stays on the device.
inline auto largest_in(Real* place) {
    return Kokkos::Max<Real, DeviceMemory>(Kokkos::View<Real, DeviceMemory, Kokkos::MemoryUnmanaged>(place));
}

}  // namespace fluxmarch
