// Stands in for the calls of the CUDA runtime that the probe makes, through LD_PRELOAD. MOCK_GPU names the fault.
#include <cuda_runtime_api.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

bool is(const char* fault) {
    const char* const chosen = std::getenv("MOCK_GPU");
    return chosen != nullptr && std::strcmp(chosen, fault) == 0;
}

}  // namespace

cudaError_t cudaDriverGetVersion(int* driverVersion) {
    *driverVersion = is("no-driver") ? 0 : (is("old-driver") ? 10020 : CUDART_VERSION);
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
    *count = 1;
    return is("old-driver") ? cudaErrorInsufficientDriver : (is("no-device") ? cudaErrorNoDevice : cudaSuccess);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* prop, int /*device*/) {
    const char* const capability = std::getenv("MOCK_CAPABILITY");
    const long number = is("other-architecture") || capability == nullptr ? 35 : std::strtol(capability, nullptr, 10);
    std::snprintf(prop->name, sizeof(prop->name), "Mock GPU");
    prop->major = static_cast<int>(number / 10);
    prop->minor = static_cast<int>(number % 10);
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int /*device*/) { return is("busy") ? cudaErrorDevicesUnavailable : cudaSuccess; }

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
    *free = *total = 1000;
    return cudaSuccess;
}
