#pragma once

#include <cmath>
#include <vector>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// The logarithm of how much a size has grown, at some steps.
class GrowthRecord {
public:
    double total() const { return looks_.back().total; }
    void add(Index step, double gain) { looks_.push_back({static_cast<double>(step), total() + gain}); }

    // The size swings as a wave passes over the cells, so peaks are compared: the last quarter's with the second's.
    double growth_over_second_half() const {
        const double steps = looks_.back().step;
        const Look early = peak_between(steps / 4, steps / 2);
        const Look late = peak_between(0.75 * steps, steps);
        return steps > 0 ? std::expm1((late.total - early.total) / (late.step - early.step)) : 0;
    }

private:
    struct Look {
        double step;
        double total;
    };

    Look peak_between(double first, double last) const {
        Look peak = looks_.front();
        for (const Look& look : looks_) {
            if (look.step <= last && (peak.step < first || look.total > peak.total)) {
                peak = look;
            }
        }
        return peak;
    }

    std::vector<Look> looks_{{0, 0}};
};

}  // namespace fluxmarch
