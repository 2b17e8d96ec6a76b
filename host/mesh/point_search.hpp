#pragma once

#include "kernels/model/face_mesh.hpp"

namespace fluxmarch {

// For each of many points, the cell that holds it, in the user's own order; or no_id.
List<Id> cells_holding(const FaceMesh& mesh, const List<Point>& points);
// Among the cells that lie at `places` alone, and as positions in that list.
List<Id> cells_holding(const FaceMesh& mesh, const List<Id>& places, const List<Point>& points);

}  // namespace fluxmarch
