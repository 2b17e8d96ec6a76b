// Numbers are written with the fewest digits that read back exactly.
#pragma once

#include <filesystem>

#include "host/case/case.hpp"
#include "host/march/history.hpp"

namespace fluxmarch {

void write_cells_csv(const std::filesystem::path& path, const Case& description, Marcher& marcher);
void write_history_csv(const std::filesystem::path& path, const Case& description, const std::vector<Sample>& samples);

}  // namespace fluxmarch
