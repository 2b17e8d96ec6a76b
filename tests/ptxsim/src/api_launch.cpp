// The runtime's calls that register, describe and launch kernels.
#include "runtime.hpp"

namespace ptxsim {
namespace {

struct Configuration {
    dim3 grid;
    dim3 block;
    size_t shared;
    cudaStream_t stream;
};

thread_local std::array<Configuration, 8> configurations;
thread_local std::size_t configuration_count = 0;

Registration& registration_of(const void* address) {
    const auto found = runtime().registered.find(address);
    if (found == runtime().registered.end()) {
        fail(format("%p is not a kernel or a device variable", address));
    }
    Image& image = *found->second.image;
    if (!image.module) {
        image.module = std::make_unique<Module>(image.wrapper);
    }
    return found->second;
}

cudaError_t launch_kernel(const void* function, const Configuration& shape, void** arguments, bool is_cooperative) {
    const Call call;
    Kernel& kernel = kernel_of(function);
    Launch launch{&kernel,
                  {shape.grid.x, shape.grid.y, shape.grid.z},
                  {shape.block.x, shape.block.y, shape.block.z},
                  shape.shared,
                  std::vector<u8>(kernel.parameter_bytes)};
    for (const Kernel::Parameter& parameter : kernel.parameters) {
        std::memcpy(&launch.parameters[parameter.offset], *arguments++, parameter.size);
    }
    if (is_cooperative) {
        static Allocation* const workspace = allocate(Memory::managed, 64, "the grid's barrier");
        std::memset(workspace->data.get(), 0, workspace->size);
        launch.grid_barrier = workspace->base;
    }
    check_limits(launch);
    enqueue(shape.stream, [launch]() mutable { run_grid(launch); });
    return cudaSuccess;
}

// This runs after the program's own exit handlers.
[[gnu::destructor]] void finish() {
    wait_for_jobs();
    write_reports();
}

}  // namespace

Kernel& kernel_of(const void* function) {
    Registration& found = registration_of(function);
    if (found.kernel == nullptr) {
        found.kernel = &runtime().kernels.emplace_back(load_kernel(*found.image->module, found.name));
    }
    return *found.kernel;
}

Allocation& variable_of(const void* symbol) {
    const Registration& found = registration_of(symbol);
    Allocation* const variable = found.image->module->variable(found.name);
    if (variable == nullptr) {
        fail("the program's PTX has no variable " + demangle(found.name));
    }
    return *variable;
}

}  // namespace ptxsim

using namespace ptxsim;

extern "C" {

void** __cudaRegisterFatBinary(void* wrapper) {
    note_capability(wrapper);
    return reinterpret_cast<void**>(new Image{wrapper, nullptr});
}

void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}

void __cudaRegisterFunction(void** image, const char* function, char*, const char* name, int, uint3*, uint3*, dim3*,
                            dim3*, int*) {
    const Call call;
    runtime().registered[function] = {reinterpret_cast<Image*>(image), name};
}

void __cudaRegisterVar(void** image, char* variable, char*, const char* name, int, size_t, int, int) {
    const Call call;
    runtime().registered[variable] = {reinterpret_cast<Image*>(image), name};
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared, cudaStream_t stream) {
    configurations.at(configuration_count++) = {grid, block, shared, stream};
    return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared, void* stream) {
    const Configuration& top = configurations.at(--configuration_count);
    *grid = top.grid;
    *block = top.block;
    *shared = top.shared;
    return answer(static_cast<cudaStream_t*>(stream), top.stream);
}

cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* function) {
    return answer(kernel, static_cast<cudaKernel_t>(const_cast<void*>(function)));
}

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments, size_t shared,
                               cudaStream_t stream) {
    return launch_kernel(kernel, {grid, block, shared, stream}, arguments, false);
}

cudaError_t cudaLaunchKernel(const void* function, dim3 grid, dim3 block, void** arguments, size_t shared,
                             cudaStream_t stream) {
    return launch_kernel(function, {grid, block, shared, stream}, arguments, false);
}

cudaError_t cudaLaunchCooperativeKernel(const void* function, dim3 grid, dim3 block, void** arguments, size_t shared,
                                        cudaStream_t stream) {
    return launch_kernel(function, {grid, block, shared, stream}, arguments, true);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* shape, const void* function, void** arguments) {
    bool is_cooperative = false;
    for (unsigned index = 0; index < shape->numAttrs; ++index) {
        const cudaLaunchAttribute& attribute = shape->attrs[index];
        if (attribute.id == cudaLaunchAttributeCooperative) {
            is_cooperative = attribute.val.cooperative != 0;
        } else if (attribute.id != cudaLaunchAttributeProgrammaticStreamSerialization) {
            fail(format("unsupported launch attribute %d", attribute.id));
        }
    }
    return launch_kernel(function, {shape->gridDim, shape->blockDim, shape->dynamicSmemBytes, shape->stream}, arguments,
                         is_cooperative);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* function) {
    const Call call;
    const Kernel& kernel = kernel_of(function);
    if (options().defect == Defect::no_jit && kernel.module->fatbin.capability / 10 != device_capability() / 10) {
        return last_error = cudaErrorUnsupportedPtxVersion;
    }
    *attributes = {};
    attributes->sharedSizeBytes = kernel.static_shared;
    attributes->localSizeBytes = kernel.resources.stack_bytes;
    attributes->maxThreadsPerBlock = static_cast<int>(kernel.most_threads);
    attributes->numRegs = kernel.resources.registers;
    attributes->ptxVersion = attributes->binaryVersion = kernel.module->fatbin.capability;
    attributes->maxDynamicSharedSizeBytes = static_cast<int>(kernel.most_dynamic_shared);
    attributes->preferredShmemCarveout = cudaSharedmemCarveoutDefault;
    return cudaSuccess;
}

cudaError_t cudaFuncSetAttribute(const void* function, cudaFuncAttribute attribute, int value) {
    const Call call;
    Kernel& kernel = kernel_of(function);
    if (attribute == cudaFuncAttributeMaxDynamicSharedMemorySize) {
        if (value < 0 || kernel.static_shared + value > device::shared_per_block_on_request) {
            return last_error = cudaErrorInvalidValue;
        }
        kernel.most_dynamic_shared = value;
    } else if (attribute != cudaFuncAttributePreferredSharedMemoryCarveout) {
        fail(format("unsupported function attribute %d", attribute));
    }
    return cudaSuccess;
}

cudaError_t cudaFuncSetCacheConfig(const void*, cudaFuncCache) { return cudaSuccess; }

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* function, int threads,
                                                          size_t shared) {
    const Call call;
    return answer(blocks, blocks_per_multiprocessor(kernel_of(function), threads, shared));
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* function, int threads,
                                                                   size_t shared, unsigned) {
    return cudaOccupancyMaxActiveBlocksPerMultiprocessor(blocks, function, threads, shared);
}

}  // extern "C"
