// The cell that sets the step of all others.
#pragma once

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

struct LimitingCell {
    Point place;
    double rate;
    // Its step over that of the median cell, among those that have one.
    double share;
    // Its rate over the mean of all cells, which is the most that local steps could gain.
    double ideal_gain;
};

// Nothing if no cell limits the step. It leaves the cells' rates as the marcher's sample.
std::optional<LimitingCell> find_limiting_cell(const Case& description, Marcher& marcher);

}  // namespace fluxmarch
