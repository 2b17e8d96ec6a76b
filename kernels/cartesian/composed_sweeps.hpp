// Composes law x Riemann flux x scheme x limiter into the two launches of a stage.
#pragma once

#include "kernels/cartesian/wall_kernel.hpp"
#include "kernels/fluxes/convection.hpp"

#ifdef FLUXMARCH_THREAD_PER_CELL
#include "kernels/cartesian/gpu_sweep.hpp"
#else
#include "kernels/cartesian/cpu_sweep.hpp"
#endif

namespace fluxmarch {

template <class Law, class Convection>
class ComposedSweeps final : public Sweeps {
public:
    ComposedSweeps(const Executor& executor, const Grid& grid, const Convection& scheme)
        : executor_(executor), scheme_(scheme), sweep_(executor, grid, scheme) {}

    void prepare_walls(const WallPass& pass) const override {
        const Grid& grid = pass.medium.grid;
        for_each_finding<!Law::is_linear>(executor_, "walls", {grid.line_count(), grid.has_walls() ? 32 : 4},
                                          WallKernel<Law, Convection>{pass, scheme_}, pass.wall_rate);
    }

    void sweep(const SweepPass& pass) const override { sweep_.run(pass); }

private:
    Executor executor_;
    Convection scheme_;
    Sweep<Law, Convection> sweep_;
};

template <class Law, class Riemann>
std::unique_ptr<Sweeps> compose_sweeps(const Executor& executor, const Scheme& scheme, const Grid& grid) {
    return with_convection<Riemann, Real>(scheme, [&](auto convection) -> std::unique_ptr<Sweeps> {
        return std::make_unique<ComposedSweeps<Law, decltype(convection)>>(executor, grid, convection);
    });
}

}  // namespace fluxmarch
