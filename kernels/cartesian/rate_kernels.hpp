#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/state/rates.hpp"

namespace fluxmarch {

class BoxRateKernels : public RateKernels<Medium> {
public:
    // The two parts of a scan, for a linear law. The first takes only cells that touch no boundary, in the calling
    // thread.
    virtual CellRates scan_inside(const Medium& medium, const Block& cells) const = 0;
    virtual CellRates scan_sides(const Medium& medium) const = 0;
};

std::unique_ptr<BoxRateKernels> make_box_rate_kernels(const Executor& executor, const LawSetup<Real>& law);

}  // namespace fluxmarch
