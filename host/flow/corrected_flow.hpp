#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// equation.divergence_free: puts data in place of the velocity, which give each face its corrected flow. The mesh must
// be finished. Throws InputError.
void make_divergence_free(Case& description, const Origin& origin, Warnings& warnings);

}  // namespace fluxmarch
