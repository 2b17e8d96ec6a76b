// What the scripts of a page are given, as JSON. page/types.d.ts describes it.
#pragma once

#include "host/plot/picture.hpp"
#include "host/report/layers.hpp"

namespace fluxmarch {

std::string viewer_data(const Case& description, const Slices& slices, const std::vector<Layer>& layers);

// For the values under the pointer. The picture must have readings.
std::string chart_data(const Picture& picture);

}  // namespace fluxmarch
