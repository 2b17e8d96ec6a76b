// For a quadratic law with constant coefficients, a CPU's sweeps leave the largest |q| and the largest rate of a
// boundary cell. The rates follow from those, with no pass of their own.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/model/marcher.hpp"
#include "kernels/portable/device_array.hpp"

namespace fluxmarch {

class PeakRates {
public:
    PeakRates(const Executor& executor, const Problem& problem);

    bool apply() const { return !slots_.empty(); }
    // Both are null unless they apply.
    Real* peak_slot(int block) const { return shifted(slots_.data(), 1 + block); }
    Real* boundary_rate_slot() const { return slots_.data(); }

    Rates rates(const Medium& medium) const;

private:
    DeviceArray<Real> slots_;
};

}  // namespace fluxmarch
