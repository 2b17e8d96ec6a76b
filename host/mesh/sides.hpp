// The sides of a box: 2 * axis is the lower one, and the next number the upper.
#pragma once

#include "host/text/words.hpp"

namespace fluxmarch {

inline std::string side_name(int side) { return axis_name(side / 2) + std::string(side % 2 == 0 ? "min" : "max"); }

constexpr int opposite_side(int side) { return side % 2 == 0 ? side + 1 : side - 1; }

inline Names side_names(int dimension) {
    Names names;
    for (int side = 0; side < 2 * dimension; ++side) {
        names.push_back(side_name(side));
    }
    return names;
}

}  // namespace fluxmarch
