// The geometry that a mesh stores, worked out from its vertices.
#pragma once

#include "kernels/model/face_mesh.hpp"

namespace fluxmarch {

void measure_cells(FaceMesh& mesh);

// Fills FaceMesh::behind_boundary.
void find_cells_behind_boundary(FaceMesh& mesh);

}  // namespace fluxmarch
