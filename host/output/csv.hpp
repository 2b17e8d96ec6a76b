// Numbers are written with the fewest digits that read back exactly.
#pragma once

#include "host/case/case.hpp"
#include "host/march/history.hpp"
#include "host/output/whole_file.hpp"

namespace fluxmarch {

void write_cells_csv(WholeFile& file, const Case& description, Marcher& marcher);
void write_history_csv(WholeFile& file, const Case& description, const std::vector<Sample>& samples);

}  // namespace fluxmarch
