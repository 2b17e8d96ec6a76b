// Reads a field in blocks, so that the host never holds a second copy of it.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// Calls visit(first cell, count) for blocks that cover the mesh in order.
template <class Visit>
void for_each_block(Index cells, const Visit& visit) {
    constexpr Index block = 1 << 16;
    for (Index first = 0; first < cells; first += block) {
        visit(first, std::min(block, cells - first));
    }
}

inline std::vector<double> read_cells(Marcher& marcher, std::size_t field, Index first, Index count) {
    std::vector<double> values(static_cast<std::size_t>(count));
    marcher.read(static_cast<int>(field), first, count, values.data());
    return values;
}

struct Extreme {
    double size = -1;
    std::size_t field = 0;
    Index cell = 0;
};

// The first cell where measure(field, first, count), a block of values, is largest in magnitude. NaN beats all.
template <class Measure>
Extreme find_extreme(std::size_t fields, Index cells, const Measure& measure) {
    Extreme extreme;
    for (std::size_t field = 0; field < fields; ++field) {
        for_each_block(cells, [&](Index cell, Index count) {
            for (const double value : measure(field, cell, count)) {
                if (!std::isnan(extreme.size) && !(std::abs(value) <= extreme.size)) {
                    extreme = {std::abs(value), field, cell};
                }
                ++cell;
            }
        });
    }
    return extreme;
}

}  // namespace fluxmarch
