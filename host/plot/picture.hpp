// A finished plot, as the shapes that make it up. Lengths are in pixels, from the upper left corner of its frame.
#pragma once

#include <optional>
#include <variant>

#include "host/plot/axis.hpp"
#include "host/plot/palette.hpp"

namespace fluxmarch {

struct Pair {
    double x;
    double y;
};

struct Path {
    // An area is filled faintly. Dots are as large as the path is wide.
    enum class Style { line, dashes, dots, area };
    static constexpr double dash = 6;
    static constexpr double gap = 4;
    static constexpr double opacity_of_area = 0.15;

    // A NaN breaks the line.
    std::vector<Pair> points;
    Rgba colour;
    double width = 1;
    Style style = Style::line;
    bool is_clipped_by_frame = false;
};

struct Label {
    enum class Anchor { start, middle, end };

    // On its baseline.
    Pair place;
    std::string text;
    Anchor anchor = Anchor::start;
    // It then reads from the bottom up.
    bool is_upright = false;
    double size = 12;
};

// It is as high as the frame.
struct Raster {
    double left;
    double width;
    int columns;
    // Row by row from the top.
    std::vector<std::uint8_t> shades;
    Palette palette;
};

// What a reader may look up in a chart.
struct Readings {
    struct Curve {
        std::string label;
        std::vector<Pair> points;
    };

    // Their ranges are the edges of the frame.
    Axis x;
    Axis y;
    std::vector<Curve> curves{};
};

struct Picture {
    std::string title;
    Pair size{};
    // Of the frame within the picture.
    Pair origin{};
    Pair frame{};
    // Later ones cover earlier ones.
    std::vector<std::variant<Path, Label, Raster>> shapes{};
    std::optional<Readings> readings{};
};

constexpr Rgba ink{0x22, 0x22, 0x22, 255};

}  // namespace fluxmarch
