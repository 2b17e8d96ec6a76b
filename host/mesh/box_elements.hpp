#pragma once

#include "host/mesh/elements.hpp"

namespace fluxmarch {

// A box's cells as elements, x fastest, with a group for each side. `splits` cuts each into two triangles or six
// tetrahedra.
Elements box_elements(const Box& box, bool splits);

}  // namespace fluxmarch
