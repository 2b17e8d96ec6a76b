// The states and the directions at which a law that is written as formulas is checked.
#pragma once

#include "host/case/extents.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// A value for each field.
using FieldState = std::vector<double>;

// Unit normals of the mesh's faces, up to their sign. Of those that are nearly alike, it gives one.
std::vector<Point> face_directions(const Case& description);

// From the boundaries that give every field a value.
std::vector<FieldState> boundary_states(const Case& description, double time);
// The cells where each field is least and largest, and about `count` others. They are the same on any number of ranks.
std::vector<FieldState> cell_states(const Case& description, Marcher& marcher, Index count);

// About that of a scalar law's initial and boundary values.
Interval range_of_data(const Case& description);

}  // namespace fluxmarch
