// A quadratic law's rates follow the field, so each step would have to wait for the one before it. On a large box they
// are measured once for many steps, where that is safe. Every back end then takes the same steps, fused or not.
#pragma once

#include "host/stepping/cfl_policy.hpp"

namespace fluxmarch {

class RateHold {
public:
    explicit RateHold(const Case& description);

    // Rates that may stand until the next statistics, in the steps of this policy.
    std::optional<Rates> lasting(const Rates& measured, CflPolicy& policy) const;

private:
    bool has_given_step_;
    bool applies_;
    bool is_split_;
    // Up to which the scheme makes no new extrema. For a split step it is only positive if there is such a cfl.
    double bounded_cfl_ = 0;
    // Of the convective rate, the share along the fastest axis.
    double directional_share_ = 0;
    // The convective rate if the largest boundary value filled the box.
    double boundary_rate_ = 0;
    double diffusion_factor_ = 2;
};

}  // namespace fluxmarch
