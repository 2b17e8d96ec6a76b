// The pseudo-density of a sweep follows from the flow, so it is worked out where it is needed and never stored.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/numerics/fluxes/one_step.hpp"

namespace fluxmarch {

// `outflows` are dt times the net flow out of the cell along each axis, over its mass. The sums run in one order, so
// one sweep's `after` is the next one's `before` to the last bit.
FLUXMARCH_INLINE SweptCell<Real> swept_cell(StagePart part, Real step_over_mass, const Triple<Real>& outflows) {
    const auto density_after = [&](int axes) {
        const auto weight = [=](int axis) { return static_cast<Real>(-(axes >> axis & 1)); };
        // A step at the very limit may empty a cell.
        return max(multiply_add(weight(2), outflows[2],
                                multiply_add(weight(1), outflows[1], multiply_add(weight(0), outflows[0], Real(1)))),
                   Real(1e-4));
    };
    return {step_over_mass, density_after(part.earlier_axes), density_after(part.earlier_axes | 1 << part.axis),
            multiply_add(Real(-0.5), outflows[0] + outflows[1] + outflows[2], Real(1))};
}

// `at` must not be a ghost cell.
template <bool IsLinear>
FLUXMARCH_INLINE SweptCell<Real> swept_cell(const Medium& medium, StagePart part, Real step, Index at) {
    if (!IsLinear || medium.speed[0].values == nullptr) {
        return {step * medium.inverse_width[part.axis][at],
                1,
                1,
                1,
                {step, IsLinear ? Real(0) : medium.gravity[part.axis]}};
    }
    const Real over_density = medium.density.values != nullptr ? step / medium.density.values[at] : step;
    const auto outflow = [&](int axis) {
        const ScaledField& flow = medium.speed[axis];
        return axis < medium.grid.dimension
                   ? (flow[at + medium.grid.stride[axis]] - flow[at]) * (over_density * medium.inverse_width[axis][at])
                   : Real(0);
    };
    return swept_cell(part, over_density * medium.inverse_width[part.axis][at], {{outflow(0), outflow(1), outflow(2)}});
}

}  // namespace fluxmarch
