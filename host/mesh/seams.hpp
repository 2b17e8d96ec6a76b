// Finds where parts of a mesh touch and are not joined: at doubled nodes, at hanging nodes, or where cells overlap.
#pragma once

#include <functional>

#include "host/mesh/connect.hpp"
#include "host/support/errors.hpp"

namespace fluxmarch {

// It looks only at the boundary, and passes over the boundary faces that will be joined as periodic.
void warn_of_seams(const ConnectedMesh& connected, const std::function<bool(Id boundary)>& is_periodic,
                   Warnings& warnings);

}  // namespace fluxmarch
