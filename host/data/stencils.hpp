#pragma once

#include "host/data/case_cells.hpp"

namespace fluxmarch {

// The weights are exact for a linear field, and count cells in the user's order. A point outside the mesh has none.
std::vector<PointStencil> stencils_at(const Case& description, const CaseCells& cells, const List<Point>& points);

}  // namespace fluxmarch
