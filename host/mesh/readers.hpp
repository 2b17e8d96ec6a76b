// Mesh files. Everything here throws InputError.
#pragma once

#include "host/mesh/elements.hpp"

namespace fluxmarch {

// These give the elements of the highest dimension as the file has them.
Elements read_gmsh(std::string_view bytes, const std::string& source);
Elements read_su2(std::string_view bytes, const std::string& source);

// Tells the format by the content. The result has zeros in the coordinates past its dimension.
Elements read_elements(std::string bytes, const std::string& source);
Elements read_mesh_file(const std::string& path);

}  // namespace fluxmarch
