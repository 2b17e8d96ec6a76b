#pragma once

#include "host/report/report.hpp"
#include "host/studies/stability.hpp"

namespace fluxmarch {

void add_stability_figures(const Case& description, const StabilityStudy& study, Report& report);

}  // namespace fluxmarch
