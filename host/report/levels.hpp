#pragma once

// The surface of a law whose first field is a depth, and the bed under it.

#include <vector>

#include "host/report/frame_store.hpp"

namespace fluxmarch {

struct Levels {
    // In 1-D, the outline of the ground.
    SampledField bed;
    // Each has one field. In 2-D it is NaN on dry land.
    std::vector<SampledFrame> frames;
};

Levels levels_of(const Case& description, const FrameStore& frame_store);

}  // namespace fluxmarch
