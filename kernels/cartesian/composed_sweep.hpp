// Composes law x Riemann flux x scheme x limiter into a sweep of this build's shape.
#pragma once

#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/portable/target.hpp"

#ifdef FLUXMARCH_THREAD_PER_CELL
#include "kernels/cartesian/gpu_sweep.hpp"
#else
#include "kernels/cartesian/cpu_sweep.hpp"
#endif

namespace fluxmarch {

template <class Law, class Riemann>
std::unique_ptr<Sweep> compose_sweep(const Executor& executor, const Scheme& scheme, Riemann riemann,
                                     [[maybe_unused]] const Grid& grid) {
    return with_convection<Real>(scheme, riemann, [&](auto convection) -> std::unique_ptr<Sweep> {
#ifdef FLUXMARCH_THREAD_PER_CELL
        using Faces = ScalarFaces<Law, decltype(convection)>;
        return std::make_unique<GpuSweep<Faces>>(executor, Faces{convection});
#else
        return std::make_unique<CpuSweep>(executor, grid, std::make_unique<ComposedLoops<Law, decltype(convection)>>(convection));
#endif
    });
}

}  // namespace fluxmarch
