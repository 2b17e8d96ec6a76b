// Starting Kokkos, and asking about the device before that.
#pragma once

#include "kernels/model/marcher.hpp"
#include "kernels/portable/target.hpp"

namespace fluxmarch {

int version_of_kokkos();
DeviceReport probe_device(int device);

// The first call starts Kokkos, and fixes the GPU and the most threads that later calls can get.
Executor start_runtime(const Placement& placement);

}  // namespace fluxmarch
