#pragma once

#include "host/report/report.hpp"
#include "host/studies/run_outcome.hpp"

namespace fluxmarch {

// These two follow the heading and the back end: one before the march, and one after it.
Summary advice_of(const Names& faster_ways);
Summary summary_of(const Case& description, const RunOutcome& run);

// Empty if the run is done.
std::string failure_of(const Case& description, const RunOutcome& run);

// With the figures that have been drawn for it.
Report report_of(const Case& description, const RunOutcome& run, Report figures);

}  // namespace fluxmarch
