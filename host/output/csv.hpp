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
// Those of history.csv.
Names history_columns(const Case& description);
std::vector<double> history_row(const Case& description, const Sample& sample);

// As a data file with a column of this name.
void write_array_csv(WholeFile& file, const std::string& name, const GivenArray& array);
void write_history_csv(WholeFile& file, const Case& description, const std::vector<Sample>& samples);
void write_line_csv(WholeFile& file, const Case& description, const OutputLine& line, const LineFrames& frames);

}  // namespace fluxmarch
