#pragma once

#include "kernels/fields/grid.hpp"

namespace fluxmarch {

// Turns q into density * q, or back.
struct ApplyDensity {
    Grid grid;
    const Real* density;
    bool divides;
    const Real* from;
    Real* to;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index first = grid.at(run.first);
        for_lanes(run, [&](int lane) {
            const Index at = first + lane;
            to[at] = divides ? from[at] / density[at] : from[at] * density[at];
        });
    }
};

inline void apply_density(const Executor& executor, const ApplyDensity& kernel) {
    for_each_run(executor, "apply density", kernel.grid.cells, kernel);
}

}  // namespace fluxmarch
