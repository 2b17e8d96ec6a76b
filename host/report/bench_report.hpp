#pragma once

#include "host/report/report.hpp"
#include "host/studies/bench.hpp"

namespace fluxmarch {

Report report_of(const BenchOutcome& bench);

}  // namespace fluxmarch
