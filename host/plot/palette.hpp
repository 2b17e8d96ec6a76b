// The colours of lines, and colour maps whose lightness changes evenly, made in Oklab.
#pragma once

#include <array>
#include <cstdint>

namespace fluxmarch {

// A signed one is light in the middle, blue below and red above.
enum class Palette { sequential, signed_values, greys };

using Rgba = std::array<std::uint8_t, 4>;

// Shade 0 is transparent, and the others run from low to high.
constexpr int last_shade = 255;

std::array<Rgba, last_shade + 1> shades_of(Palette palette);

// Colours count from 0, and a guide is grey.
constexpr int guide_colour = -1;
const char* colour_of(int number);

}  // namespace fluxmarch
