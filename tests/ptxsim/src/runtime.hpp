// What the calls of the runtime share: registered code, the queue of work, and the totals of the run.
#pragma once

#include <cuda_runtime_api.h>

#include <deque>
#include <functional>
#include <mutex>

#include "machine.hpp"

namespace ptxsim {

using Job = std::function<void()>;
using Graph = std::vector<Job>;

struct Transfers {
    u64 count = 0;
    u64 bytes = 0;

    void add(u64 size) {
        ++count;
        bytes += size;
    }
};

struct Totals {
    u64 synchronisations = 0;
    u64 waits = 0;  // Calls of any kind that blocked while work was queued.
    u64 graph_launches = 0;
    u64 jobs_of_graphs = 0;
    u64 frees = 0;
    u64 peak_bytes = 0;
    Transfers to_device;
    Transfers to_host;
    Transfers on_device;
    Transfers fills;
    Transfers allocations;
};

struct Image {
    const void* wrapper;
    std::unique_ptr<Module> module;
};

// A kernel or variable, by the address that stands for it on the host.
struct Registration {
    Image* image;
    std::string name;
    Kernel* kernel = nullptr;
};

struct Runtime {
    std::recursive_mutex mutex;
    std::map<const void*, Registration> registered;
    std::deque<Kernel> kernels;
    std::deque<Job> queue;
    u64 jobs_done = 0;
    int device = 0;
    std::map<cudaStream_t, Graph*> captures;
    Totals totals;
};

inline Runtime& runtime() { return lasting<Runtime>(); }

// Held for the length of a call.
struct Call {
    std::lock_guard<std::recursive_mutex> lock{runtime().mutex};
};

inline thread_local cudaError_t last_error = cudaSuccess;

Kernel& kernel_of(const void* function);
Allocation& variable_of(const void* symbol);

// Work runs in the order given, whatever its stream, and as late as possible. So a host that does not wait sees
// stale results.
void enqueue(cudaStream_t stream, Job job);
void wait_for_jobs(u64 count = ~u64{0});

template <class Place, class Value>
cudaError_t answer(Place* place, const Value& value) {
    *place = static_cast<Place>(value);
    return cudaSuccess;
}

void write_reports();

}  // namespace ptxsim
