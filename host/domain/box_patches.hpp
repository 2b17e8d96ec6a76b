#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// Gives each boundary face its condition; patches are numbered like the case's conditions.
// Throws InputError where a face has none or two, or an axis is only partly periodic.
BoundaryMap map_boundaries(const Case& description, Warnings& warnings);

}  // namespace fluxmarch
