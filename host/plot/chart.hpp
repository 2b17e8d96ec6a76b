// Charts of lines and points, as SVG.
#pragma once

#include <optional>

#include "host/plot/axis.hpp"
#include "host/plot/palette.hpp"

namespace fluxmarch {

enum class Mark { line, dashes, dots, crosses, line_with_dots, area };

struct Pair {
    double x;
    double y;
};

struct Series {
    // The legend leaves out one without a label.
    std::string label;
    Mark mark = Mark::line;
    int colour = 0;
    // A point that an axis cannot show breaks the line.
    std::vector<Pair> points{};
};

struct Chart {
    std::string title;
    Axis x;
    Axis y;
    std::vector<Series> series{};
    // Whether a unit is as long on both axes.
    bool is_to_scale = false;

    Series& add(const std::string& label, Mark mark, int colour) {
        return series.emplace_back(Series{label, mark, colour});
    }

    void add_vertical(const std::string& label, int colour, double position);
    void add_horizontal(const std::string& label, int colour, double position);
};

std::string svg_of(const Chart& chart);

}  // namespace fluxmarch
