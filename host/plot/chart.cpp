#include "host/plot/chart.hpp"

#include <array>

#include <fmt/format.h>

#include "host/plot/canvas.hpp"

namespace fluxmarch {
namespace {

std::string path_of(const std::vector<Pair>& pixels, const char* first, const char* further, const char* after = "") {
    std::string path;
    bool is_broken = true;
    for (const Pair& pixel : pixels) {
        const bool is_shown = !std::isnan(pixel.x + pixel.y);
        if (is_shown) {
            path += fmt::format("{}{:.1f} {:.1f}{}", is_broken ? first : further, pixel.x, pixel.y, after);
        }
        is_broken = !is_shown;
    }
    return path;
}

void draw(Canvas& canvas, const Series& series, const std::vector<Pair>& pixels) {
    const char* const colour = colour_of(series.colour);
    const auto stroke = [&](const std::string& path, double width, const std::string& more) {
        if (!path.empty()) {
            canvas.add(fmt::format(R"(<path d="{}" stroke="{}" stroke-width="{}" {}/>)", path, colour, width, more));
        }
    };
    const std::string line = path_of(pixels, "M", "L");
    if (series.mark == Mark::area) {
        stroke(line + (line.empty() ? "" : "Z"), 1, fmt::format(R"(fill="{}" fill-opacity="0.15")", colour));
    } else if (series.mark == Mark::dashes) {
        stroke(line, 1.3, R"(fill="none" stroke-dasharray="6 4")");
    } else if (series.mark == Mark::crosses) {
        stroke(path_of(pixels, "M", "M", "m-3.5 -3.5l7 7m0 -7l-7 7"), 1.7, R"(fill="none")");
    } else if (series.mark != Mark::dots) {
        stroke(line, 1.7, R"(fill="none" stroke-linejoin="round")");
    }
    if (series.mark == Mark::dots || series.mark == Mark::line_with_dots) {
        stroke(path_of(pixels, "M", "M", "h0.01"), series.points.size() > 100 ? 3 : 7, R"(stroke-linecap="round")");
    }
}

// Below the axis, where it hides no data.
void draw_legend(Canvas& canvas, const Chart& chart) {
    Pair at{0, chart_height + 58};
    for (const Series& series : chart.series) {
        if (series.label.empty()) {
            continue;
        }
        const double width = 44 + text_width(series.label);
        at = at.x > 0 && at.x + width > chart_width + 30 ? Pair{0, at.y + 18} : at;
        std::vector<Pair> sample{{at.x, at.y}, {at.x + 22, at.y}};
        if (series.mark == Mark::area) {
            sample = {{at.x, at.y - 5}, {at.x + 22, at.y - 5}, {at.x + 22, at.y + 5}, {at.x, at.y + 5}};
        } else if (series.mark == Mark::dots || series.mark == Mark::crosses) {
            sample = {{at.x + 16, at.y}};
        }
        draw(canvas, {"", series.mark, series.colour}, sample);
        canvas.text(at.x + 30, at.y, series.label, "start");
        at.x += width;
        canvas.reserve(0, 0, at.y - chart_height + 14);
    }
}

void bring_to_scale(Range& x, Range& y) {
    const double unit = std::max(x.span() / chart_width, y.span() / chart_height);
    const auto widen = [](Range& range, double span) {
        const double margin = (span - range.span()) / 2;
        range = {range.low - margin, range.high + margin};
    };
    widen(x, unit * chart_width);
    widen(y, unit * chart_height);
}

}  // namespace

void Chart::add_vertical(const std::string& label, int colour, double position) {
    add(label, Mark::dashes, colour).points = {{position, y.is_logarithmic ? 0 : -HUGE_VAL}, {position, HUGE_VAL}};
}

void Chart::add_horizontal(const std::string& label, int colour, double position) {
    add(label, Mark::dashes, colour).points = {{x.is_logarithmic ? 0 : -HUGE_VAL, position}, {HUGE_VAL, position}};
}

std::string svg_of(const Chart& chart) {
    Axis x = chart.x;
    Axis y = chart.y;
    for (const Series& series : chart.series) {
        for (const Pair& point : series.points) {
            x.include(point.x);
            y.include(point.y);
        }
    }
    x = x.with_margin();
    y = y.with_margin();
    if (chart.is_to_scale) {
        bring_to_scale(x.range, y.range);
    }
    Canvas canvas(chart_width, chart_height);
    canvas.draw_x_axis(x, true);
    canvas.draw_y_axis(y, true);
    // An inner picture clips what it holds.
    canvas.add(fmt::format(R"(<svg width="{}" height="{}">)", chart_width, chart_height));
    for (const Series& series : chart.series) {
        std::vector<Pair> pixels;
        for (const Pair& point : series.points) {
            pixels.push_back({std::clamp(x.place(point.x), -9.0, 10.0) * chart_width,
                              std::clamp(1 - y.place(point.y), -9.0, 10.0) * chart_height});
        }
        draw(canvas, series, pixels);
    }
    canvas.add("</svg>");
    draw_legend(canvas, chart);
    return canvas.finish(chart.title);
}

}  // namespace fluxmarch
