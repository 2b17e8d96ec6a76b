#pragma once

#include "kernels/portable/runs.hpp"

namespace fluxmarch {

struct ScaledCopy {
    const Real* from;
    Real* to;
    Real factor;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Real* const source = from + run.first[0];
        Real* const target = to + run.first[0];
        const Real scale = factor;
        for_lanes(run, [=](int lane) { target[lane] = scale * source[lane]; });
    }
};

inline void scaled_copy(const Executor& executor, Index count, const ScaledCopy& copy) {
    for_each_run(executor, "scaled copy", {{count, 1, 1}}, copy);
}

}  // namespace fluxmarch
