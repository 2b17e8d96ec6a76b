// Finds the cells or faces in which a function of place has more detail than their quadrature sees, and nodes that do.
#pragma once

#include <functional>

#include "host/formula/piece.hpp"

namespace fluxmarch {

// Regions in a block, numbered with the first axis fastest. Those with nearby places in it lie close together.
struct RegionGrid {
    struct Extent {
        Domain bounds;
        // The largest of any one region, along each axis.
        Point widths;
        double measure;
    };

    int space_dimension;
    Triple<Index> counts;
    std::function<std::vector<Piece>(Index region)> pieces;
    // If empty, it is worked out from their pieces.
    std::function<Extent(const Block& regions)> extent{};
};

struct Subdivided {
    // Of the regions that had to be looked into.
    NodesOfCells nodes;
    // For each function, the integral of its magnitude: roughly, and at least.
    std::vector<double> totals;
    // The share of the totals that may still be missed. It is large if detail is too fine and widespread to follow.
    double error_bound = 0;
};

// Goes on until the error is under that share of each total, or the pieces are too many for a short wait.
Subdivided subdivide(const RegionGrid& regions, const std::vector<Expression>& functions, double share);

}  // namespace fluxmarch
