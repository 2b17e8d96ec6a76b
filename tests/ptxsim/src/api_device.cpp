// The runtime's calls that describe the device and its errors.
#include <cstdio>
#include <utility>

#include "runtime.hpp"

using namespace ptxsim;

namespace {

cudaDeviceProp properties() {
    cudaDeviceProp found{};
    std::snprintf(found.name, sizeof(found.name), "ptxsim (not a GPU)");
    found.major = device_capability() / 10;
    found.minor = device_capability() % 10;
    found.totalGlobalMem = options().memory;
    found.totalConstMem = 64 << 10;
    found.l2CacheSize = 40 << 20;
    found.multiProcessorCount = device::multiprocessors;
    found.warpSize = warp_size;
    found.regsPerBlock = found.regsPerMultiprocessor = device::registers;
    found.maxThreadsPerBlock = device::threads_per_block;
    found.maxThreadsPerMultiProcessor = device::threads_per_multiprocessor;
    found.maxBlocksPerMultiProcessor = device::blocks_per_multiprocessor;
    found.sharedMemPerBlock = device::shared_per_block;
    found.sharedMemPerBlockOptin = device::shared_per_block_on_request;
    found.sharedMemPerMultiprocessor = device::shared_per_multiprocessor;
    found.reservedSharedMemPerBlock = device::shared_reserved;
    for (int axis = 0; axis < 3; ++axis) {
        found.maxThreadsDim[axis] = static_cast<int>(device::block_extent[axis]);
        found.maxGridSize[axis] = static_cast<int>(device::grid_extent[axis]);
    }
    found.unifiedAddressing = found.managedMemory = found.concurrentManagedAccess = found.canMapHostMemory = 1;
    found.concurrentKernels = found.cooperativeLaunch = found.memoryPoolsSupported = 1;
    return found;
}

cudaError_t check_device(int device) {
    return device >= 0 && device < options().devices ? cudaSuccess : last_error = cudaErrorInvalidDevice;
}

}  // namespace

extern "C" {

// The build points every call of the real runtime that is not defined here at this.
void ptxsim_unsupported(const char* name) { fail(format("unsupported call of the CUDA runtime: %s", name)); }

cudaError_t cudaDriverGetVersion(int* version) {
    const Defect defect = options().defect;
    return answer(version, defect == Defect::no_driver ? 0 : (defect == Defect::old_driver ? 10020 : CUDART_VERSION));
}

cudaError_t cudaGetDeviceCount(int* count) {
    *count = options().devices;
    if (options().defect == Defect::no_driver || options().defect == Defect::old_driver) {
        return last_error = cudaErrorInsufficientDriver;
    }
    return *count > 0 ? cudaSuccess : last_error = cudaErrorNoDevice;
}

// The devices differ only in their numbers, and share one memory.
cudaError_t cudaSetDevice(int device) {
    if (options().defect == Defect::busy) {
        return last_error = cudaErrorDevicesUnavailable;
    }
    return check_device(device) == cudaSuccess ? answer(&runtime().device, device) : last_error;
}

cudaError_t cudaRuntimeGetVersion(int* version) { return answer(version, CUDART_VERSION); }
cudaError_t cudaGetDevice(int* device) { return answer(device, runtime().device); }
cudaError_t cudaDeviceSetCacheConfig(cudaFuncCache) { return cudaSuccess; }
cudaError_t cudaPeekAtLastError() { return last_error; }
cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* found, int device) {
    *found = properties();
    return check_device(device);
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
    const cudaDeviceProp all = properties();
    const std::map<cudaDeviceAttr, u64> known{
        {cudaDevAttrComputeCapabilityMajor, all.major},
        {cudaDevAttrComputeCapabilityMinor, all.minor},
        {cudaDevAttrMultiProcessorCount, all.multiProcessorCount},
        {cudaDevAttrWarpSize, all.warpSize},
        {cudaDevAttrL2CacheSize, all.l2CacheSize},
        {cudaDevAttrTotalConstantMemory, all.totalConstMem},
        {cudaDevAttrMaxRegistersPerBlock, all.regsPerBlock},
        {cudaDevAttrMaxRegistersPerMultiprocessor, all.regsPerMultiprocessor},
        {cudaDevAttrMaxThreadsPerBlock, all.maxThreadsPerBlock},
        {cudaDevAttrMaxThreadsPerMultiProcessor, all.maxThreadsPerMultiProcessor},
        {cudaDevAttrMaxBlocksPerMultiprocessor, all.maxBlocksPerMultiProcessor},
        {cudaDevAttrMaxSharedMemoryPerBlock, all.sharedMemPerBlock},
        {cudaDevAttrMaxSharedMemoryPerBlockOptin, all.sharedMemPerBlockOptin},
        {cudaDevAttrMaxSharedMemoryPerMultiprocessor, all.sharedMemPerMultiprocessor},
        {cudaDevAttrReservedSharedMemoryPerBlock, all.reservedSharedMemPerBlock},
        {cudaDevAttrMaxBlockDimX, all.maxThreadsDim[0]},
        {cudaDevAttrMaxBlockDimY, all.maxThreadsDim[1]},
        {cudaDevAttrMaxBlockDimZ, all.maxThreadsDim[2]},
        {cudaDevAttrMaxGridDimX, all.maxGridSize[0]},
        {cudaDevAttrMaxGridDimY, all.maxGridSize[1]},
        {cudaDevAttrMaxGridDimZ, all.maxGridSize[2]},
        {cudaDevAttrUnifiedAddressing, all.unifiedAddressing},
        {cudaDevAttrManagedMemory, all.managedMemory},
        {cudaDevAttrConcurrentManagedAccess, all.concurrentManagedAccess},
        {cudaDevAttrPageableMemoryAccess, all.pageableMemoryAccess},
        {cudaDevAttrCooperativeLaunch, all.cooperativeLaunch},
        {cudaDevAttrMemoryPoolsSupported, all.memoryPoolsSupported},
    };
    if (known.count(attribute) == 0) {
        fail(format("unsupported device attribute %d", attribute));
    }
    *value = static_cast<int>(known.at(attribute));
    return check_device(device);
}

const char* cudaGetErrorName(cudaError_t error) {
    switch (error) {
    case cudaSuccess:
        return "cudaSuccess";
    case cudaErrorMemoryAllocation:
        return "cudaErrorMemoryAllocation";
    case cudaErrorInvalidDevice:
        return "cudaErrorInvalidDevice";
    case cudaErrorInvalidValue:
        return "cudaErrorInvalidValue";
    case cudaErrorDevicesUnavailable:
        return "cudaErrorDevicesUnavailable";
    case cudaErrorUnsupportedPtxVersion:
        return "cudaErrorUnsupportedPtxVersion";
    default:
        return "cudaErrorUnknown";
    }
}

const char* cudaGetErrorString(cudaError_t error) {
    return error == cudaErrorMemoryAllocation ? "out of memory" : cudaGetErrorName(error);
}

}  // extern "C"
