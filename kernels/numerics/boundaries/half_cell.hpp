// The diffusivity between a boundary face and its cell's centre, where it depends on q.
#pragma once

#include "kernels/numerics/boundaries/condition.hpp"

namespace fluxmarch {

// Whether the diffusivity at the condition's value plays a part.
FLUXMARCH_INLINE bool diffuses_from_value(BoundaryKind kind) {
    return kind == BoundaryKind::dirichlet || kind == BoundaryKind::robin;
}

// A robin face lies near its cell's value once that conducts. Until then a share of G(value) lets a dry cell be wetted.
template <class T>
FLUXMARCH_INLINE T half_cell_diffusivity(BoundaryKind kind, T at_cell, T at_value) {
    if (kind == BoundaryKind::dirichlet) {
        return T(0.5) * (at_cell + at_value);
    }
    return kind == BoundaryKind::robin && std::isfinite(at_value) ? max(at_value / T(16), at_cell) : at_cell;
}

}  // namespace fluxmarch
