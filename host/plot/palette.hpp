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
// One of many that are in an order, from 0 to 1.
constexpr int first_ordered_colour = 1000;
constexpr int ordered_colour(double share) { return first_ordered_colour + static_cast<int>(share * 100); }
constexpr int distinct_colours = 7;
Rgba colour_of(int number);

// So much of the way from the first to the second.
Rgba mixed(const Rgba& one, const Rgba& other, double share);
constexpr Rgba paper{255, 255, 255, 255};

}  // namespace fluxmarch
