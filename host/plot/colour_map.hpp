// A field on a plane.
#pragma once

#include <optional>

#include "host/plot/axis.hpp"
#include "host/plot/palette.hpp"
#include "host/plot/picture.hpp"

namespace fluxmarch {

struct ColourMap {
    std::string title;
    // Their ranges are the edges of the raster.
    Axis x;
    Axis y;
    Axis bar;
    Palette palette = Palette::sequential;
    // Of the frame of a square domain. Any other has about the same area.
    double side = 0;
    int columns = 0;
    // Row by row from the top. NaN leaves a gap.
    std::vector<double> values;
    // If given, the gaps show these in greys.
    std::vector<double> ground{};
    // A place that gets a ring.
    std::optional<std::pair<double, double>> ringed{};
};

Picture picture_of(const ColourMap& map);

}  // namespace fluxmarch
