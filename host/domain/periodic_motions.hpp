#pragma once

#include "host/case/case.hpp"
#include "host/mesh/connect.hpp"

namespace fluxmarch {

// The motions that may take one periodic side onto another: those of partners, then of the file's links, then of a
// box's sides. Only faces that fit are ever joined, so one that is not needed does no harm.
std::vector<Motion> periodic_motions(const Case& description, const ConnectedMesh& connected,
                                     const List<PatchNumber>& patches);

}  // namespace fluxmarch
