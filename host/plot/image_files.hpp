// The bytes of PNG and GIF files.
#pragma once

#include <functional>

#include "host/plot/picture.hpp"

namespace fluxmarch {

// Each shade covers so many pixels across and down.
std::string png_of(const Raster& raster, int across, int down);

// At about 300 pixels to the inch, where the picture's own are 96.
std::string png_of(const Picture& picture);

// An animation that repeats, and rests on its last frame. Its colours are those of charts and of sequential maps.
std::string gif_of(std::size_t frames, const std::function<Picture(std::size_t frame)>& picture_of_frame);

}  // namespace fluxmarch
