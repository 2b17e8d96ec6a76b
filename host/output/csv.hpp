// Numbers are written with the fewest digits that read back exactly.
#pragma once

#include "host/case/case.hpp"
#include "host/files/whole_file.hpp"
#include "host/report/line_store.hpp"
#include "host/stepping/history.hpp"

namespace fluxmarch {

// In quotation marks if it needs them.
std::string csv_cell(const std::string& text);

void write_cells_csv(WholeFile& file, const Case& description, Marcher& marcher);
void write_history_csv(WholeFile& file, const Case& description, const std::vector<Sample>& samples);
void write_line_csv(WholeFile& file, const Case& description, const OutputLine& line, const LineFrames& frames);

}  // namespace fluxmarch
