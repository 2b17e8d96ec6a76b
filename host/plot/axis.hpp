// Scales with round ticks.
#pragma once

#include <string>
#include <vector>

#include "host/support/range.hpp"

namespace fluxmarch {

struct Tick {
    double value;
    std::string label;
};

struct Axis {
    std::string label;
    bool is_logarithmic = false;
    // Values to show, besides those of the data.
    Range range{};

    // Leaves out what a logarithmic axis cannot show.
    void include(double value) { range.add(is_logarithmic && value <= 0 ? NAN : value); }
    // Gives a range that is empty or only round-off wide some width.
    Axis settled() const;
    // The same, with a little room that keeps lines off the frame.
    Axis with_margin() const;

    // Of a settled axis. The lower end is at 0, and the upper at 1.
    double place(double value) const;
    std::vector<Tick> ticks() const;
};

}  // namespace fluxmarch
