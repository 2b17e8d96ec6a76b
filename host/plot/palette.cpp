#include "host/plot/palette.hpp"

#include <algorithm>
#include <cmath>

namespace fluxmarch {
namespace {

std::uint8_t encoded(double light) {
    const double value = light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
    return static_cast<std::uint8_t>(std::lround(255 * std::clamp(value, 0.0, 1.0)));
}

// Ottosson's Oklab in polar form, to sRGB. The hue is in degrees.
Rgba from_oklab(double lightness, double chroma, double hue) {
    const double a = chroma * std::cos(hue * M_PI / 180);
    const double b = chroma * std::sin(hue * M_PI / 180);
    const double long_cones = std::pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    const double medium_cones = std::pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    const double short_cones = std::pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return {encoded(4.0767416621 * long_cones - 3.3077115913 * medium_cones + 0.2309699292 * short_cones),
            encoded(-1.2684380046 * long_cones + 2.6097574011 * medium_cones - 0.3413193965 * short_cones),
            encoded(-0.0041960863 * long_cones - 0.7034186147 * medium_cones + 1.7076147010 * short_cones), 255};
}

Rgba shade_at(Palette palette, double share) {
    if (palette == Palette::signed_values) {
        const double size = std::abs(2 * share - 1);
        return from_oklab(0.97 - 0.52 * size, 0.16 * size, share < 0.5 ? 258 : 27);
    }
    if (palette == Palette::greys) {
        return from_oklab(0.6 + 0.32 * share, 0, 0);
    }
    // From violet through green to yellow, with as much chroma as stays inside sRGB.
    return from_oklab(0.3 + 0.62 * share, 0.1 + 0.07 * share * share * share, 305 - 200 * share);
}

}  // namespace

std::array<Rgba, last_shade + 1> shades_of(Palette palette) {
    std::array<Rgba, last_shade + 1> shades{};
    for (std::size_t shade = 1; shade < shades.size(); ++shade) {
        shades[shade] = shade_at(palette, static_cast<double>(shade - 1) / (last_shade - 1));
    }
    return shades;
}

// Those of Okabe and Ito, which stay apart for colour-blind readers.
Rgba colour_of(int number) {
    constexpr std::array<Rgba, distinct_colours> colours{{{0x00, 0x72, 0xb2, 255},
                                                          {0xd5, 0x5e, 0x00, 255},
                                                          {0x00, 0x9e, 0x73, 255},
                                                          {0xcc, 0x79, 0xa7, 255},
                                                          {0xe6, 0x9f, 0x00, 255},
                                                          {0x56, 0xb4, 0xe9, 255},
                                                          {0, 0, 0, 255}}};
    if (number >= first_ordered_colour) {
        // The lightest shades would be lost on white.
        return shade_at(Palette::sequential, 0.8 * (number - first_ordered_colour) / 100);
    }
    return number == guide_colour ? Rgba{0x77, 0x77, 0x77, 255}
                                  : colours[static_cast<std::size_t>(number) % colours.size()];
}

Rgba mixed(const Rgba& one, const Rgba& other, double share) {
    Rgba result = one;
    for (std::size_t channel = 0; channel < 3; ++channel) {
        result[channel] =
            static_cast<std::uint8_t>(std::lround(one[channel] + share * (other[channel] - one[channel])));
    }
    return result;
}

}  // namespace fluxmarch
