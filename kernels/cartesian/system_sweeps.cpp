#include "kernels/cartesian/composed_sweep.hpp"

#ifdef FLUXMARCH_THREAD_PER_CELL
#include "kernels/cartesian/system_faces.hpp"
#else
#include "kernels/cartesian/system_loops.hpp"
#endif

namespace fluxmarch {

std::unique_ptr<Sweep> make_system_sweep(const Executor& executor, const Scheme& scheme, const Medium& medium) {
    return medium.system.visit([&](auto system) -> std::unique_ptr<Sweep> {
        using System = decltype(system);
#ifdef FLUXMARCH_THREAD_PER_CELL
        return std::make_unique<GpuSweep<SystemFaces<System>>>(executor, SystemFaces<System>{system, scheme});
#else
        const auto make_loops = [&](auto riemann) -> std::unique_ptr<SchemeLoops> {
            return std::make_unique<SystemLoops<System, decltype(riemann)>>(system, scheme);
        };
        return std::make_unique<CpuSweep>(executor, medium.grid, System::Riemanns::visit(scheme.riemann, make_loops));
#endif
    });
}

}  // namespace fluxmarch
