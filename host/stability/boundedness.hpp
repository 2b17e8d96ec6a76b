// The largest cfl at which a case makes no new extrema.
#pragma once

#include "host/march/progress.hpp"
#include "host/stability/limit_search.hpp"
#include "host/stability/study_case.hpp"
#include "host/support/range.hpp"

namespace fluxmarch {

// Of the initial field, and of the values that boundaries give.
std::vector<Range> ranges_of_data(const Simulation& simulation);

// Why the exact solution need not keep within its data, or has nothing to show; empty if it is worth measuring.
std::string why_extrema_say_nothing(const Case& description, const std::vector<Range>& data);

// Throws Interrupted.
Limit measure_boundedness(const Simulation& simulation, const std::vector<Range>& data, const Progress& progress);

}  // namespace fluxmarch
