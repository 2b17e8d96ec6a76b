// Kokkos aborts when it cannot use the GPU, so every cause of that is looked for here first.
#include <cstdio>

#include "kernels/portable/runtime.hpp"

#ifdef FLUXMARCH_CUDA
#include "kernels/portable/kokkos.hpp"
#endif

namespace fluxmarch {

#ifdef FLUXMARCH_CUDA

namespace {

// Kokkos 3 aborts on a GPU of another generation, unless scripts/setup has patched it.
#if KOKKOS_VERSION >= 40000 || defined(FLUXMARCH_KOKKOS_ALLOWS_LATER_GPUS)
constexpr bool allows_later_gpus = true;
#else
constexpr bool allows_later_gpus = false;
#endif

__global__ void do_nothing() {}

void set_text(DeviceReport& report, const char* text) {
    std::snprintf(report.text.data(), report.text.size(), "%s", text);
}

bool succeeded(cudaError_t result, DeviceReport& report) {
    if (result != cudaSuccess) {
        set_text(report, cudaGetErrorString(result));
    }
    return result == cudaSuccess;
}

DeviceStatus examine(int device, DeviceReport& report) {
    if (!succeeded(cudaRuntimeGetVersion(&report.runtime_version), report)) {
        report.runtime_version = CUDART_VERSION;
    }
    if (!succeeded(cudaDriverGetVersion(&report.driver_version), report) || report.driver_version == 0) {
        return DeviceStatus::no_driver;
    }
    const cudaError_t counted = cudaGetDeviceCount(&report.device_count);
    if (counted == cudaErrorStubLibrary) {
        return DeviceStatus::no_driver;
    }
    if (counted == cudaErrorInsufficientDriver) {
        return DeviceStatus::driver_too_old;
    }
    if (counted == cudaErrorNoDevice || (counted == cudaSuccess && report.device_count == 0)) {
        return DeviceStatus::no_device;
    }
    if (!succeeded(counted, report)) {
        return DeviceStatus::failed;
    }
    if (device >= report.device_count) {
        return DeviceStatus::no_such_device;
    }
    cudaDeviceProp properties{};
    if (!succeeded(cudaGetDeviceProperties(&properties, device), report)) {
        return DeviceStatus::failed;
    }
    set_text(report, properties.name);
    report.capability = 10 * properties.major + properties.minor;
    // Machine code runs on later minor versions of its own major one. For a later GPU the driver compiles the PTX.
    const bool needs_ptx = properties.major > report.built_capability / 10;
    if (report.capability < report.built_capability || (needs_ptx && !allows_later_gpus)) {
        return DeviceStatus::other_architecture;
    }
    // This makes a context, so it also fails on a GPU that is full, or that another process holds alone.
    std::size_t free_bytes = 0;
    std::size_t all_bytes = 0;
    if (!succeeded(cudaSetDevice(device), report) || !succeeded(cudaMemGetInfo(&free_bytes, &all_bytes), report)) {
        return DeviceStatus::failed;
    }
    if (cudaFuncAttributes attributes{}; !succeeded(cudaFuncGetAttributes(&attributes, do_nothing), report)) {
        return needs_ptx ? DeviceStatus::ptx_refused : DeviceStatus::failed;
    }
    report.free_bytes = static_cast<double>(free_bytes);
    return DeviceStatus::ready;
}

}  // namespace

DeviceReport probe_device(int device) {
    DeviceReport report;
    report.built_capability = FLUXMARCH_CUDA_CAPABILITY;
    report.status = examine(device, report);
    return report;
}

#else

DeviceReport probe_device(int /*device*/) { return {}; }

#endif

}  // namespace fluxmarch
