#pragma once

#include "host/case/case.hpp"
#include "host/mesh/connect.hpp"

namespace fluxmarch {

// Joins the periodic boundary faces in pairs, and takes them out of the boundary faces and of `patches`. The groups
// then no longer hold. Throws InputError where one has no match. Says whether any side is joined through a turn.
bool join_periodic_faces(const Case& description, ConnectedMesh& connected, List<PatchNumber>& patches);

}  // namespace fluxmarch
