// Copies of a case with something changed, for studies. They write no fields, and repeat none of its warnings.
#pragma once

#include "host/input/load.hpp"

namespace fluxmarch {

// Each override is KEY=VALUE. Throws InputError.
Case varied(const Case& original, Names overrides, const Sorter& sort);

// Throws InputError if the case starts from a file, since that fits one mesh only.
void refuse_other_meshes(const Case& description, const std::string& study);

// The override that multiplies the cells along each axis by `factor`, to the nearest multiple of `unit`.
std::string scaled_cells(const Box& box, double factor, Index unit = 1);

// Keeps the margin of stability of a given dt, on cells that are `factor` times narrower.
void scale_given_step(Case& description, double factor);

// The override that picks a convection scheme, a limiter of muscl or the sensor; or in pure diffusion, its scheme.
Names overrides_for_scheme(const Case& description, const std::string& name);

}  // namespace fluxmarch
