// The points and cells of a VTU file, one at a time, so that a box needs no list of them. All counts have 64 bits.
#pragma once

#include <memory>

#include "host/case/case.hpp"
#include "kernels/model/interface.hpp"

namespace fluxmarch {

class VtuGrid : public Interface {
public:
    Index points = 0;
    Index cells = 0;
    // Of all cells together.
    Index corners = 0;

    virtual Point point(Index number) const = 0;
    virtual Shape shape(Index cell) const = 0;
    virtual Index corner_count(Index cell) const = 0;
    virtual void add_corners(Index cell, std::vector<Index>& list) const = 0;
};

// Cells are in the order of final.csv. The case must outlive the grid.
std::unique_ptr<VtuGrid> vtu_grid_of(const Case& description);

}  // namespace fluxmarch
