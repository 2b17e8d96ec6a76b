// A first state from a CSV file. Everything here throws InputError.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// Checks all rows, and keeps those of a window on the case's box, or of its whole unstructured mesh.
std::vector<CellValues> read_initial_file(const Case& description, const Box& window);

// The same for all cells, but it reads the file only when a value is first asked for.
std::vector<CellValues> read_initial_file_later(const Case& description);

}  // namespace fluxmarch
