#pragma once

#include <algorithm>
#include <cmath>

namespace fluxmarch {

// The least and the largest of some numbers. Those that are not finite do not count.
struct Range {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;

    void add(double value) {
        if (std::isfinite(value)) {
            low = std::min(low, value);
            high = std::max(high, value);
        }
    }

    template <class Values>
    void add_all(const Values& values) {
        for (const double value : values) {
            add(value);
        }
    }

    bool is_empty() const { return low > high; }
    double span() const { return high - low; }
    double magnitude() const { return std::max(-low, high); }
};

}  // namespace fluxmarch
