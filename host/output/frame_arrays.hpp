#pragma once

#include <functional>

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

// The arrays of a frame: the fields, and then those of output.extras.

namespace fluxmarch {

struct FrameArray {
    std::string name;
    int components;
    // For so many cells from the first on, with each cell's components together.
    std::function<std::vector<double>(Marcher& marcher, double time, Index first, Index count)> read;
};

// The case must outlive them.
std::vector<FrameArray> frame_arrays(const Case& description);

}  // namespace fluxmarch
