// The reports of compare and bench.
#pragma once

#include "host/report/report.hpp"
#include "host/studies/bench.hpp"
#include "host/studies/compare.hpp"

namespace fluxmarch {

Report report_of(const Case& description, const Comparison& comparison);
Report report_of(const BenchOutcome& bench);

}  // namespace fluxmarch
