#pragma once

#include "host/report/report.hpp"
#include "host/studies/stability.hpp"

namespace fluxmarch {

// What the files that these options add are called, after "stability-".
inline Names further_sheets(const StabilityRequest& request) {
    Names suffixes;
    suffixes.insert(suffixes.end(), request.tabulates ? 1 : 0, "all");
    suffixes.insert(suffixes.end(), request.maps ? 1 : 0, "map");
    return suffixes;
}

Report report_of(const Case& description, const StabilityStudy& study);

}  // namespace fluxmarch
