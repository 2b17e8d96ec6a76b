// The sweep in a GPU's shape: one thread for each cell, and neighbours in memory for neighbours in a warp.
#pragma once

#include "kernels/cartesian/cell_kernel.hpp"

namespace fluxmarch {

template <class Law, class Convection>
class GpuSweep final : public Sweep {
public:
    GpuSweep(const Executor& executor, const Convection& scheme) : executor_(executor), scheme_(scheme) {}

    void run(const SweepPass& pass) const override {
        for_each_finding<!Law::is_linear>(executor_, "sweep", {product(pass.medium.grid.cells), 1},
                                          CellKernel<Law, Convection>{pass, scheme_}, pass.peak);
    }

private:
    Executor executor_;
    Convection scheme_;
};

}  // namespace fluxmarch
