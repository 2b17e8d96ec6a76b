#pragma once

#include "host/case/case.hpp"
#include "host/mesh/connect.hpp"

namespace fluxmarch {

// The group of that name or number, or null.
const WallGroup* find_group(const ConnectedMesh& connected, const std::string& name);

// The group that a periodic condition is joined with, if it names one or is the side of a box.
const WallGroup* partner_of(const ConnectedMesh& connected, const BoundaryCondition& condition);

// Gives each wall its condition, and warns of seams. Throws InputError where one has none, or two.
List<PatchNumber> map_walls(const Case& description, const ConnectedMesh& connected, Warnings& warnings);

}  // namespace fluxmarch
