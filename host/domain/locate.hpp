#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// The cell that holds a point, if any does. On a box, a point on a face takes the cell above.
// Unlike cells_holding, which serves pixels, it takes a point on a boundary or a round-off outside, and costs a whole
// pass.
std::optional<Index> cell_holding(const Case& description, const Point& point);

}  // namespace fluxmarch
