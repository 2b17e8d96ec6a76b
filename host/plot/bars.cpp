#include "host/plot/bars.hpp"

#include <fmt/format.h>

#include "host/plot/canvas.hpp"
#include "host/plot/palette.hpp"

namespace fluxmarch {

std::string svg_of_bars(const std::string& title, const std::string& quantity, const std::vector<Bar>& bars) {
    constexpr double row = 26;
    Axis axis{quantity, false, {0, 0}};
    for (const Bar& bar : bars) {
        // The room is for its text.
        axis.include(1.2 * bar.value);
    }
    axis = axis.settled();
    Canvas canvas(chart_width, row * static_cast<double>(bars.size()) + 8);
    canvas.draw_x_axis(axis, true);
    double middle = 4 + row / 2;
    for (const Bar& bar : bars) {
        const double length = std::isfinite(bar.value) ? axis.place(bar.value) * chart_width : 0;
        canvas.line(axis.place(0) * chart_width, middle, length, middle,
                    fmt::format(R"(stroke="{}" stroke-width="18")", colour_of(bar.colour)));
        canvas.text(-8, middle, bar.label, "end");
        canvas.text(length + 6, middle, bar.text, "start");
        canvas.reserve(text_width(bar.label) + 14, 0);
        middle += row;
    }
    return canvas.finish(title);
}

}  // namespace fluxmarch
