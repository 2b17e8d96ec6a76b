// Shows that ptxsim gets known answers, and that each of its checks can fail.
#include <cooperative_groups.h>
#include <cuda_pipeline.h>
#include <sys/wait.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <string>
#include <vector>

#include <thrust/device_vector.h>
#include <thrust/scan.h>
#include <thrust/sort.h>

constexpr unsigned everyone = 0xffffffff;
int failures = 0;

#define EXPECT(condition) expect(condition, #condition)

void expect(bool holds, const std::string& what) {
    if (!holds) {
        std::printf("FAILED: %s\n", what.c_str());
        ++failures;
    }
}

template <class Body>
__global__ void kernel(Body body) {
    body(blockIdx.x * blockDim.x + threadIdx.x);
}

template <class Body>
void launch(dim3 grid, dim3 block, Body body, size_t shared = 0, cudaStream_t stream = nullptr) {
    kernel<<<grid, block, shared, stream>>>(body);
}

template <class T>
T* on_device(size_t count, bool is_zeroed = true) {
    T* data = nullptr;
    cudaMalloc(&data, count * sizeof(T));
    cudaMemset(data, 0, is_zeroed ? count * sizeof(T) : 0);
    return data;
}

template <class T>
std::vector<T> on_host(const T* data, size_t count) {
    std::vector<T> copy(count);
    cudaMemcpy(copy.data(), data, count * sizeof(T), cudaMemcpyDeviceToHost);
    return copy;
}

template <class T, class Body>
__global__ void collect(T* results, Body body) {
    const int i = blockIdx.x * blockDim.x + threadIdx.x;
    results[i] = body(i);
}

// Compares what each thread returns with what the host says it should.
template <class Body, class Known>
void compare(const char* what, int blocks, int threads, Body body, Known known, double tolerance = 0) {
    using T = decltype(known(0));
    T* const results = on_device<T>(blocks * threads);
    collect<<<blocks, threads>>>(results, body);
    const std::vector<T> found = on_host(results, blocks * threads);
    int wrong = 0;
    for (int i = 0; i < blocks * threads; ++i) {
        const bool is_near =
            tolerance > 0 && std::abs(1.0 * found[i] - known(i)) <= tolerance * std::abs(1.0 * known(i));
        wrong += found[i] != known(i) && !is_near;
    }
    expect(wrong == 0, what);
}

__noinline__ __host__ __device__ unsigned long long mix(int i) {
    unsigned long long a = 0x9e3779b97f4a7c15 * (i + 1);
    short table[8];
    for (int k = 0; k < 8; ++k) {
        table[k] = a >> 7 * k;
    }
    for (int k = 0; k < i % 13; ++k) {
        a = a % 3 == 0 ? a / (i + 7) + table[a % 8] : (a << 9 | a >> 55) ^ static_cast<long long>(a) / (k - 20);
        a += static_cast<unsigned __int128>(a) * a >> 64;
        a -=
            static_cast<int>(a) % (i + 3) + static_cast<signed char>(a) + static_cast<int>(static_cast<int>(a) * 0.37F);
    }
    return a;
}

template <class T>
__host__ __device__ T functions(T x) {
    return exp(x / 99) + 3 + sin(x * x * x) + log(x) + pow(x, T(0.7)) + erf(x / 99) + sqrt(x) + atan2(x, T(9)) +
           fmod(x, T(2.5));
}

__constant__ int weights[4];

void arithmetic() {
    compare(
        "integers", 3, 100, [] __device__(int i) { return mix(i); }, mix);
    compare(
        "doubles", 4, 500, [] __device__(int i) { return functions(i + 0.5); },
        [](int i) { return functions(i + 0.5); }, 1e-14);
    compare(
        "floats", 1, 99, [] __device__(int i) { return functions(i + 0.5F); },
        [](int i) { return functions(i + 0.5F); }, 1e-6);
    compare(
        "rounding", 1, 1, [] __device__(int i) { return __dadd_ru(1, 1e-30 + i) - __dadd_rd(1, -1e-30 - i); },
        [](int) { return 0x3p-53; });
    const int values[4]{3, 1, 4, 1};
    cudaMemcpyToSymbol(weights, values, sizeof(values));
    compare(
        "constants", 1, 8, [] __device__(int i) { return weights[i % 4]; }, [&](int i) { return values[i % 4]; });
}

void warps_and_blocks() {
    compare(
        "shuffles", 1, 64,
        [] __device__(int i) {
            return __shfl_up_sync(everyone, i, 1) + 100 * __shfl_down_sync(everyone, i, 2, 8) +
                   10000 * __shfl_xor_sync(everyone, i, 5);
        },
        [](int i) { return (i % 32 > 0 ? i - 1 : i) + 100 * (i % 8 < 6 ? i + 2 : i) + 10000 * (i ^ 5); });
    compare(
        "votes", 1, 32,
        [] __device__(int i) {
            return __ballot_sync(everyone, i < 3) + __match_any_sync(everyone, i / 8) + __reduce_add_sync(everyone, i) +
                   __syncthreads_count(i > 29);
        },
        [](int i) { return 7 + (0xffU << i / 8 * 8) + 496 + 2; });
    compare(
        "lanes meet after a loop", 1, 32, [] __device__(int i) { return mix(i) == 0 ? 0 : __activemask(); },
        [](int) { return everyone; });
    double* const ramp = on_device<double>(256);
    launch(1, 256, [=] __device__(int i) { ramp[i] = i; });
    compare(
        "a tile", 2, 128,
        [=] __device__(int i) {
            __shared__ double tile[128];
            __pipeline_memcpy_async(&tile[threadIdx.x], ramp + i, 8);
            __pipeline_commit();
            __pipeline_wait_prior(0);
            __syncthreads();
            return tile[127 - threadIdx.x];
        },
        [](int i) { return 1.0 * (i ^ 127); });
    int* const counts = on_device<int>(3);
    launch(3, 70, [=] __device__(int i) {
        atomicAdd(counts, i);
        while (atomicCAS(counts + 1, 0, 1) != 0) {
        }
        __threadfence();
        counts[2] += 1;
        __threadfence();
        atomicExch(counts + 1, 0);
    });
    EXPECT((on_host(counts, 3) == std::vector{209 * 105, 0, 210}));
}

__global__ void pass_round(int* ring) {
    for (int step = 0; step < 3; ++step) {
        const int value = ring[(blockIdx.x + 1) % gridDim.x];
        cooperative_groups::this_grid().sync();
        ring[blockIdx.x] = value + blockIdx.x;
        cooperative_groups::this_grid().sync();
    }
}

void grids_and_streams() {
    int* ring = on_device<int>(4);
    void* arguments[]{&ring};
    cudaLaunchCooperativeKernel(pass_round, 4, 1, arguments);
    EXPECT((on_host(ring, 4) == std::vector{3, 6, 5, 4}));

    int* pinned = nullptr;
    cudaMallocHost(&pinned, sizeof(int));
    *pinned = 0;
    cudaStream_t stream;
    cudaGraph_t graph;
    cudaGraphExec_t instance;
    cudaStreamCreate(&stream);
    cudaStreamBeginCapture(stream, cudaStreamCaptureModeGlobal);
    launch(
        1, 1, [=] __device__(int) { *pinned += 21; }, 0, stream);
    cudaStreamEndCapture(stream, &graph);
    cudaGraphInstantiate(&instance, graph);
    cudaGraphLaunch(instance, stream);
    cudaGraphLaunch(instance, stream);
    EXPECT(*pinned == 0);
    cudaStreamSynchronize(stream);
    EXPECT(*pinned == 42);
}

void libraries() {
    std::vector<unsigned long long> keys(20000);
    std::generate(keys.begin(), keys.end(), [i = 0]() mutable { return mix(i++); });
    thrust::device_vector<unsigned long long> copy(keys);
    thrust::sort(copy.begin(), copy.end());
    thrust::inclusive_scan(copy.begin(), copy.end(), copy.begin());
    std::sort(keys.begin(), keys.end());
    std::partial_sum(keys.begin(), keys.end(), keys.begin());
    EXPECT(on_host(copy.data().get(), keys.size()) == keys);
}

// One warp reads every other double, half of it writes, and it meets a bank twice.
__global__ void counted(const volatile double* from, double* to) {
    __shared__ volatile int spread[64];
    spread[2 * threadIdx.x] = 0;
    const double value = from[2 * threadIdx.x] + from[0];
    if (threadIdx.x < 16) {
        to[threadIdx.x] = value;
    }
}

void misbehave(const std::string& name) {
    int* const data = on_device<int>(64, name != "uninitialised");
    std::vector<int> ordinary(1);
    int* const host = ordinary.data();
    const int one = name.empty() ? 0 : 1;
    if (name == "counts") {
        counted<<<1, 32>>>(on_device<double>(64), on_device<double>(16));
    } else if (name == "global") {
        launch(1, 65, [=] __device__(int i) { data[i] = 1; });
    } else if (name == "freed") {
        cudaFree(data);
        launch(1, 1, [=] __device__(int i) { data[i] = 1; });
    } else if (name == "misaligned") {
        launch(1, 1, [=] __device__(int) { *reinterpret_cast<double*>(data + one) = 1; });
    } else if (name == "shared") {
        launch(
            1, 33,
            [] __device__(int i) {
                extern __shared__ int dynamic[];
                dynamic[i] = 1;
            },
            128);
    } else if (name == "local") {
        launch(1, 1, [=] __device__(int) {
            volatile int own[4]{};
            data[0] = own[4 * one];
        });
    } else if (name == "host-memory") {
        launch(1, 1, [=] __device__(int) { *host = 1; });
    } else if (name == "device-memory") {
        *static_cast<volatile int*>(data) = 1;
    } else if (name == "copy") {
        on_host(data, 65);
    } else if (name == "uninitialised") {
        launch(1, 1, [=] __device__(int) { data[0] = data[1]; });
    } else if (name == "shared-race") {
        launch(1, 64, [=] __device__(int i) {
            __shared__ int tile[64];
            tile[i] = 0;
            __syncthreads();
            tile[i] = tile[63 - i] + 1;
            data[i] = tile[one];
        });
    } else if (name == "global-race") {
        launch(2, 1, [=] __device__(int i) { data[i] = data[1 - i] + 1; });
    } else if (name == "deadlock") {
        launch(1, 32,
               [=] __device__(int i) { data[i] = i < 16 ? __shfl_sync(everyone, i, 0) : __syncthreads_count(i); });
    } else if (name == "grid" || name == "block" || name == "shared-size") {
        launch(
            dim3(1, name == "grid" ? 65536 : 1), dim3(32, name == "block" ? 33 : 1), [] __device__(int) {},
            name == "shared-size" ? 49153 : 0);
    } else if (name == "assert") {
        launch(1, 2, [] __device__(int i) {
            printf("%s %d %.1f, ", "thread", i, i + 0.5);
            assert(i == 0);
        });
    } else if (name == "instruction") {
        launch(1, 1, [] __device__(int) { asm volatile("pmevent 1;"); });
    } else if (name == "call") {
        cudaIpcMemHandle_t handle;
        cudaIpcGetMemHandle(&handle, data);
    }
    cudaDeviceSynchronize();
}

void expect_of_child(const std::string& command, int status, const std::vector<std::string>& phrases) {
    FILE* const child = popen((command + " 2>&1").c_str(), "r");
    std::string output(1 << 14, '\0');
    output.resize(std::fread(output.data(), 1, output.size(), child));
    expect(WEXITSTATUS(pclose(child)) == status, command + " gave another status: " + output);
    for (const std::string& phrase : phrases) {
        expect(output.find(phrase) != std::string::npos, command + " did not say '" + phrase + "': " + output);
    }
}

int main(int count, char** words) {
    if (count > 1 && words[1] != std::string("answers")) {
        misbehave(words[1]);
        return 0;
    }
    if (count > 1) {
        arithmetic();
        warps_and_blocks();
        grids_and_streams();
        libraries();
        return failures;
    }
    const std::string self = std::string(" '") + words[0] + "' ";
    for (const std::string order : {"forward", "reverse", "shuffle"}) {
        expect_of_child("PTXSIM_STRICT=1 PTXSIM_ORDER=" + order + self + "answers", 0, {});
    }
    expect_of_child("PTXSIM_JSON=/dev/stdout" + self + "counts", 0,
                    {"\"load_sectors\": 17, \"store_sectors\": 4, \"distinct_sectors\": 20", "\"global_store\": 16,",
                     "\"shared_passes\": 2,", "\"synchronisations\": 1,"});
    const std::pair<const char*, const char*> faults[]{
        {"global", "illegal store of 4 bytes at offset 256 of device allocation"},
        {"freed", "which was freed"},
        {"misaligned", "misaligned store of 8 bytes"},
        {"shared", "offset 128 of shared memory of 128 bytes"},
        {"local", "offset 16 of local memory"},
        {"host-memory", "which is host memory"},
        {"device-memory", "the host touched device memory"},
        {"copy", "illegal copy or fill of 260 bytes"},
        {"uninitialised", "uninitialised read at offset 4"},
        {"shared-race", "race: this thread"},
        {"global-race", "race: this thread"},
        {"deadlock", "deadlock"},
        {"grid", "gridDim.y is 65536"},
        {"block", "threads in a block is 1056"},
        {"shared-size", "dynamic shared memory is 49153"},
        {"assert", "thread 0 0.5, thread 1 1.5, ptxsim: error: assertion failed"},
        {"instruction", "unsupported instruction"},
        {"call", "unsupported call of the CUDA runtime: cudaIpcGetMemHandle"}};
    for (const auto& [name, phrase] : faults) {
        expect_of_child("PTXSIM_STRICT=1" + self + name, 70, {phrase});
    }
    std::puts(failures == 0 ? "ptxsim: the self-test passed" : "ptxsim: the self-test FAILED");
    return failures != 0;
}
