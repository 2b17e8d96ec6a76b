#pragma once

#include "host/mesh/elements.hpp"
#include "host/vtk/data_set.hpp"

namespace fluxmarch {

// The cells of the highest dimension, with their places in the file as numbers. They may be polygons. Throws
// InputError.
Elements cells_of_vtk(const VtkDataSet& data, const std::string& source);

}  // namespace fluxmarch
