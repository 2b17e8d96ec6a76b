// Kokkos aborts when it cannot use the GPU, so every cause of that is looked for here first.
#include <cstdio>

#include "kernels/portable/runtime.hpp"

namespace fluxmarch {

#ifdef FLUXMARCH_CUDA

namespace {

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
    // Machine code runs on later minor versions of its own major one, and Kokkos accepts nothing else.
    if (properties.major != report.built_capability / 10 || report.capability < report.built_capability) {
        return DeviceStatus::other_architecture;
    }
    // This makes a context, so it also fails on a GPU that is full, or that another process holds alone.
    std::size_t free_bytes = 0;
    std::size_t all_bytes = 0;
    if (!succeeded(cudaSetDevice(device), report) || !succeeded(cudaMemGetInfo(&free_bytes, &all_bytes), report)) {
        return DeviceStatus::failed;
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
