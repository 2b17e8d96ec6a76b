// The sweep in a GPU's shape: one thread for each cell, and neighbours in memory for neighbours in a warp.
#pragma once

#include "kernels/cartesian/cell_kernel.hpp"

namespace fluxmarch {

template <class Faces>
class GpuSweep final : public Sweep {
public:
    GpuSweep(const Executor& executor, const Faces& faces) : executor_(executor), faces_(faces) {}

    void run(const SweepPass& pass) const override {
        for_each_finding<Faces::has_peak>(executor_, "sweep", {pass.cells.cell_count(), 1},
                                          CellKernel<Faces>{pass, faces_}, pass.peak);
    }

private:
    Executor executor_;
    Faces faces_;
};

}  // namespace fluxmarch
