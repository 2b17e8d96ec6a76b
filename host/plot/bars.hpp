// Bar charts, as SVG.
#pragma once

#include <string>
#include <vector>

namespace fluxmarch {

struct Bar {
    std::string label;
    double value;
    // Stands beside it.
    std::string text;
    int colour = 0;
};

std::string svg_of_bars(const std::string& title, const std::string& quantity, const std::vector<Bar>& bars);

}  // namespace fluxmarch
