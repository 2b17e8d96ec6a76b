// A picture as pixels.
#pragma once

#include "host/plot/picture.hpp"

namespace fluxmarch {

struct Bitmap {
    int width = 0;
    int height = 0;
    // Row by row from the top.
    std::vector<Rgba> pixels{};
};

// With so many pixels along each of the picture's own. The font is built in, so it is the same on any machine.
Bitmap bitmap_of(const Picture& picture, double scale);

}  // namespace fluxmarch
