#pragma once

#include <filesystem>

#include "host/steady/sparse_matrix.hpp"

namespace fluxmarch {

// "system.mtx" gives "system_b.mtx".
std::filesystem::path right_side_path(const std::filesystem::path& matrix_path);

// The matrix in coordinate form, and the right-hand side as an array beside it.
void write_matrix_market(const std::filesystem::path& path, const LinearSystem& system);

}  // namespace fluxmarch
