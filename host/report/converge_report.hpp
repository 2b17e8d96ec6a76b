#pragma once

#include "host/report/report.hpp"
#include "host/studies/converge.hpp"

namespace fluxmarch {

Report report_of(const Case& description, const Convergence& study);

}  // namespace fluxmarch
