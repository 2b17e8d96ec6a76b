#pragma once

#include "host/case/case.hpp"
#include "host/mesh/connect.hpp"

namespace fluxmarch {

// The group of that name or number, or null.
const BoundaryGroup* find_group(const ConnectedMesh& connected, const std::string& name);

// The group that a periodic condition is joined with, if it names one or is the side of a box.
const BoundaryGroup* partner_of(const ConnectedMesh& connected, const BoundaryCondition& condition);

// Gives each boundary face its condition, and warns of seams. Throws InputError where one has none, or two.
List<PatchNumber> map_boundary_faces(const Case& description, const ConnectedMesh& connected, Warnings& warnings);

}  // namespace fluxmarch
