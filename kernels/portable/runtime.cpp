#include "kernels/portable/runtime.hpp"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "kernels/portable/kokkos.hpp"

namespace fluxmarch {
namespace {

#if KOKKOS_VERSION >= 30700
constexpr const char* threads_option = "--kokkos-num-threads";
#else
constexpr const char* threads_option = "--kokkos-threads";
#endif

void stop_kokkos() {
    if (Kokkos::is_initialized()) {
        Kokkos::finalize();
    }
}

// Kokkos gets arguments of its own, since it would swallow some of the program's.
void start_kokkos(const Placement& placement) {
    using Argument = std::array<char, 48>;
    std::array<Argument, 3> words{{{"fluxmarch"}, {"--kokkos-disable-warnings"}, {}}};
    int count = 2;
    if constexpr (!std::is_same_v<DeviceMemory, Kokkos::HostSpace>) {
        std::snprintf(words[2].data(), words[2].size(), "--kokkos-device-id=%d", placement.device);
        ++count;
    } else if (placement.threads > 1) {
        std::snprintf(words[2].data(), words[2].size(), "%s=%d", threads_option, placement.threads);
        ++count;
    }
    std::array<char*, 4> arguments{words[0].data(), words[1].data(), count > 2 ? words[2].data() : nullptr, nullptr};
    Kokkos::initialize(count, arguments.data());
    // Registered after the CUDA runtime's own handler, so it runs before that one.
    std::atexit(stop_kokkos);
}

// A virtual machine may not know its caches.
Index cache_of_a_core(Index usual) {
    const Index bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
    return bytes >= usual / 4 && bytes <= usual * 8 ? bytes : usual;
}

}  // namespace

int version_of_kokkos() { return KOKKOS_VERSION; }

Executor start_runtime(const Placement& placement) {
    // Modules that share one dynamic Kokkos find it started already.
    if (!Kokkos::is_initialized()) {
        start_kokkos(placement);
    }
    Executor executor;
    if (!placement.serial && std::is_same_v<DeviceMemory, Kokkos::HostSpace>) {
        const int pool = DeviceSpace().concurrency();
        executor.threads = placement.threads > 0 ? min(placement.threads, pool) : pool;
    }
    executor.cache_bytes = placement.cache_bytes > 0 ? placement.cache_bytes : cache_of_a_core(executor.cache_bytes);
    executor.fusion = placement.fusion;
    return executor;
}

}  // namespace fluxmarch
