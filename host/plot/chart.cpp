#include "host/plot/chart.hpp"

#include <array>

#include <fmt/core.h>

#include "host/plot/canvas.hpp"

namespace fluxmarch {
namespace {

constexpr double chart_width = 440;
constexpr double chart_height = 280;

// Those of Okabe and Ito, which stay apart for colour-blind readers.
const char* colour_of(int number) {
    constexpr std::array<const char*, 7> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                 "#e69f00", "#56b4e9", "#000000"};
    return number == guide_colour ? "#777777" : colours[static_cast<std::size_t>(number) % colours.size()];
}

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
            x.include(series.is_fitted ? point.x : NAN);
            y.include(series.is_fitted ? point.y : NAN);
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
