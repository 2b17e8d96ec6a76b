// Bar charts.
#pragma once

#include <string>
#include <vector>

#include "host/plot/picture.hpp"

namespace fluxmarch {

struct Bar {
    std::string label;
    double value;
    // Stands beside it.
    std::string text;
    int colour = 0;
};

Picture picture_of_bars(const std::string& title, const std::string& quantity, const std::vector<Bar>& bars);

}  // namespace fluxmarch
