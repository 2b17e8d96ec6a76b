#include "kernels/portable/loop.hpp"

#include "kernels/portable/kokkos.hpp"
#include "kernels/portable/launch_graph.hpp"
#include "kernels/portable/subnormals.hpp"

namespace fluxmarch {

void wait_for_device() {
    start_waiting_launches();
    Kokkos::fence();
}

#ifndef FLUXMARCH_CUDA

namespace {

// A launch's threads treat subnormal numbers as its caller does.
struct AnyShare {
    launch::RunShare run;
    const void* share;
    bool flushes;

    void operator()(Index thread, Real& largest) const {
        const FlushedSubnormals mode(flushes);
        run(share, thread, largest);
    }

    void operator()(Index thread) const {
        Real unused = 0;
        (*this)(thread, unused);
    }
};

template <class Space>
void start_in(const char* label, Index threads, const AnyShare& share, Real* largest) {
    if (largest != nullptr) {
        Kokkos::parallel_reduce(label, ThreadRange<Space>(0, threads), share, largest_in(largest));
    } else {
        Kokkos::parallel_for(label, ThreadRange<Space>(0, threads), share);
    }
}

}  // namespace

void launch::start_threads(const char* label, Index threads, RunShare run, const void* share, Real* largest) {
    const AnyShare any{run, share, threads > 1 && FlushedSubnormals::are_on()};
#ifdef KOKKOS_ENABLE_SERIAL
    if (threads == 1) {
        start_in<Kokkos::Serial>(label, threads, any, largest);
        return;
    }
#endif
    start_in<DeviceSpace>(label, threads, any, largest);
}

#endif

}  // namespace fluxmarch
