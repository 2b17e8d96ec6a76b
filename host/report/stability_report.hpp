#pragma once

#include "host/report/report.hpp"
#include "host/studies/stability.hpp"

namespace fluxmarch {

Report report_of(const Case& description, const StabilityStudy& study);

}  // namespace fluxmarch
