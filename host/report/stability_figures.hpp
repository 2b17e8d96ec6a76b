#pragma once

#include "host/report/report.hpp"
#include "host/studies/stability.hpp"

namespace fluxmarch {

// As "C = 1, d = 0.2", without the one that is 0.
std::string numbers_text(const AxisNumbers& numbers);

void add_stability_figures(const Case& description, const StabilityStudy& study, Report& report);

}  // namespace fluxmarch
