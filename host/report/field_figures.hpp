#pragma once

#include "host/report/frame_store.hpp"
#include "host/report/report.hpp"

namespace fluxmarch {

// Adds the frames and the errors. It thins the stored frames until they fit in a page of a few megabytes.
void add_field_figures(const Case& description, FrameStore& frame_store, Report& report);

}  // namespace fluxmarch
