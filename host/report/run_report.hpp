#pragma once

#include "host/report/report.hpp"
#include "host/studies/run_outcome.hpp"

namespace fluxmarch {

// What follows the heading and the back end.
Summary summary_of(const Case& description, const RunOutcome& run);

// Empty if the run is done.
std::string failure_of(const Case& description, const RunOutcome& run);

// With the figures that have been drawn for it.
Report report_of(const Case& description, const RunOutcome& run, Report figures);

}  // namespace fluxmarch
