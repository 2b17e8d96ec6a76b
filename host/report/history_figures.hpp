#pragma once

#include "host/report/report.hpp"
#include "host/stepping/history.hpp"

namespace fluxmarch {

// Extrema, totals and probes, and the size of the step or the residual.
void add_history_figures(const Case& description, const std::vector<Sample>& history, Report& report);

}  // namespace fluxmarch
