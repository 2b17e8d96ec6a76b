#include "host/plot/bars.hpp"

#include <fmt/format.h>

#include "host/plot/canvas.hpp"
#include "host/plot/palette.hpp"

namespace fluxmarch {

Picture picture_of_bars(const std::string& title, const std::string& quantity, const std::vector<Bar>& bars) {
    constexpr double row = 26;
    Axis axis{quantity, false, {0, 0}};
    for (const Bar& bar : bars) {
        // The room is for its text.
        axis.include(1.2 * bar.value);
    }
    axis = axis.settled();
    Canvas canvas({usual_frame.x, row * static_cast<double>(bars.size()) + 8});
    canvas.draw_x_axis(axis, true);
    double middle = 4 + row / 2;
    for (const Bar& bar : bars) {
        const double length = std::isfinite(bar.value) ? axis.place(bar.value) * usual_frame.x : 0;
        canvas.line({axis.place(0) * usual_frame.x, middle}, {length, middle}, colour_of(bar.colour), 18);
        canvas.text({-8, middle}, bar.label, Label::Anchor::end);
        canvas.text({length + 6, middle}, bar.text, Label::Anchor::start);
        canvas.reserve(text_width(bar.label) + 14, 0);
        middle += row;
    }
    return canvas.finish(title);
}

}  // namespace fluxmarch
