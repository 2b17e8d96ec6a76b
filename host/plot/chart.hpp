// Charts of lines and points.
#pragma once

#include "host/plot/canvas.hpp"

namespace fluxmarch {

// A faint line may leave the frame: the axes make no room for it.
enum class Mark { line, faint_line, dashes, dots, crosses, line_with_dots, area };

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
    Pair frame = usual_frame;

    Series& add(const std::string& label, Mark mark, int colour) {
        return series.emplace_back(Series{label, mark, colour});
    }

    void add_vertical(const std::string& label, int colour, double position);
    void add_horizontal(const std::string& label, int colour, double position);
};

Picture picture_of(const Chart& chart);

}  // namespace fluxmarch
