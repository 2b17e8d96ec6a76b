// Mesh files. Everything here throws InputError.
#pragma once

#include "host/mesh/elements.hpp"

namespace fluxmarch {

constexpr const char* warning_of_curved_cells =
    "the cells are of higher order. Only their corners are used, so their edges are straight";

// These give the elements of the highest dimension as the file has them.
Elements read_gmsh(std::string_view bytes, const std::string& source);
// Zones count from 1, and 0 stands for the only one.
Elements read_su2(std::string_view bytes, const std::string& source, Index zone);
Elements read_vtu(std::string_view bytes, const std::string& source);

// Puts zeros in the coordinates past its dimension.
void flatten(Elements& elements);

// Tells the format by the content, and flattens the result.
Elements read_elements(std::string bytes, const std::string& source, Index zone = 0);
Elements read_mesh_file(const std::string& path, Index zone = 0);

}  // namespace fluxmarch
