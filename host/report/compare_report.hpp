#pragma once

#include "host/report/report.hpp"
#include "host/studies/compare.hpp"

namespace fluxmarch {

Report report_of(const Case& description, const Comparison& comparison);

}  // namespace fluxmarch
