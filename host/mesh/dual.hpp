#pragma once

#include "host/mesh/connect.hpp"
#include "host/support/errors.hpp"
#include "kernels/model/problem.hpp"

namespace fluxmarch {

// A cell around each node of a 1-D or 2-D mesh, in the order of the nodes. Nodes that periodic sides join are one.
// `patches` is carried over to the new boundary faces. Throws InputError, at `origin`, if a Voronoi dual would not be
// valid.
FaceMesh make_dual(const ConnectedMesh& primal, bool is_voronoi, List<PatchNumber>& patches, const Origin& origin);

// Of the primal cells around the node of one of its cells.
Id largest_overlapped(const FaceMesh& dual, Id cell, const FaceMesh& primal);

}  // namespace fluxmarch
