// Finds the cfl at which a trial first fails. It knows nothing of any prediction.
#pragma once

#include <functional>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

struct Limit {
    // The largest cfl that passed with all those tried below it; 0 if none did.
    double cfl = 0;
    // Whether it is only the largest that was tried.
    bool is_open = false;
};

// A large mesh gets fewer trials, and so a limit to 1% in place of 0.2%.
Limit search_limit(const std::function<bool(double cfl)>& passes, Index cells);

}  // namespace fluxmarch
