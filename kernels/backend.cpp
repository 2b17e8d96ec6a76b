// The entry point of a back-end module.
#include <chrono>

#include "kernels/cartesian/marcher.hpp"
#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/portable/device_array.hpp"
#include "kernels/portable/runtime.hpp"
#include "kernels/portable/scaled_copy.hpp"
#include "kernels/unstructured/marcher.hpp"
#include "kernels/unstructured/sorting.hpp"

namespace fluxmarch {
namespace {

// Moving cells between two cores' caches can cost more than a cheap update of them. So all kernels of a problem use
// the same threads, and only as many as have a cache's worth of work.
Executor executor_for(const Problem& problem, const Placement& placement) {
    Executor executor = start_runtime(placement);
    const bool has_short_flux = problem.equation.is_linear || problem.equation.is_quadratic;
    const bool is_cheap = has_short_flux && !problem.mesh && problem.flow_is_uniform() && problem.lets_stages_wait() &&
                          stencil_radius(problem.scheme) == 1;
    const Index work = problem.cell_count() * (is_cheap ? 1 : 4);
    const Index work_of_a_thread = min<Index>(executor.cache_bytes, 512 << 10) / 8;
    executor.threads = static_cast<int>(clamp<Index>(work / work_of_a_thread, 1, executor.threads));
    if (placement.cache_bytes > 0) {
        executor.most_gpu_threads = placement.cache_bytes / 8;
    }
    return executor;
}

class KokkosBackend final : public Backend {
public:
    int kokkos_version() const override { return version_of_kokkos(); }
    DeviceReport probe(int device) const override { return probe_device(device); }
    double bytes_needed(const Problem& problem) const override {
        return (problem.mesh ? unstructured_bytes : cartesian_bytes)(problem);
    }

    int start(const Placement& placement) override {
        const Executor executor = start_runtime(placement);
        if constexpr (thread_per_cell) {
            // Kokkos finds only at a launch that it does not know a GPU, and now the driver can still fall back.
            const DeviceArray<Real> trial(executor, "trial", 1);
            scaled_copy(executor, 1, {trial.data(), trial.data(), Real(1)});
        }
        return executor.threads;
    }

    std::unique_ptr<Marcher> create(const Problem& problem, const Placement& placement) override {
        return (problem.mesh ? make_unstructured_marcher : make_cartesian_marcher)(executor_for(problem, placement),
                                                                                   problem);
    }

    void sort(List<std::uint64_t>& keys, List<Id>& values, const Placement& placement) override {
        start_runtime(placement);
        sort_by_key(keys, values);
    }

    double time_scaled_copy(Index count, int repeats, const Placement& placement) override {
        const Executor executor = start_runtime(placement);
        DeviceArray<Real> from(executor, "roof", count);
        DeviceArray<Real> to(executor, "roof", count);
        double fastest = std::numeric_limits<double>::infinity();
        for (int repeat = 0; repeat < repeats; ++repeat) {
            wait_for_device();
            const auto start = std::chrono::steady_clock::now();
            scaled_copy(executor, count, {from.data(), to.data(), Real(0.5)});
            wait_for_device();
            fastest = min(fastest, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
            std::swap(from, to);
        }
        return fastest;
    }
};

}  // namespace
}  // namespace fluxmarch

extern "C" __attribute__((visibility("default"))) fluxmarch::Backend* fluxmarch_backend_15() {
    static fluxmarch::KokkosBackend backend;
    return &backend;
}
