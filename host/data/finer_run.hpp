#pragma once

#include "host/data/case_cells.hpp"

namespace fluxmarch {

// For each field, the means over the case's cells of a finer run's final.csv. Throws InputError.
std::vector<List<double>> read_finer_run(const std::string& path, const Case& description, const CaseCells& cells);

// From the summary.json in its folder, if there is one.
std::optional<double> end_of_run_beside(const std::string& path);

}  // namespace fluxmarch
