#include "host/plot/chart.hpp"

namespace fluxmarch {
namespace {

std::vector<Pair> crosses_at(const std::vector<Pair>& centres) {
    constexpr double arm = 3.5;
    constexpr Pair gap{NAN, NAN};
    std::vector<Pair> points;
    for (const auto& [x, y] : centres) {
        points.insert(points.end(),
                      {{x - arm, y - arm}, {x + arm, y + arm}, gap, {x + arm, y - arm}, {x - arm, y + arm}, gap});
    }
    return points;
}

void draw(Canvas& canvas, const Series& series, const std::vector<Pair>& pixels, bool is_in_frame) {
    const Rgba colour = colour_of(series.colour);
    const auto add = [&](const std::vector<Pair>& points, double width, Path::Style style) {
        canvas.add(Path{points, series.mark == Mark::faint_line ? mixed(colour, paper, 0.65) : colour, width, style,
                        is_in_frame});
    };
    if (series.mark == Mark::area) {
        add(pixels, 1, Path::Style::area);
    } else if (series.mark == Mark::dashes) {
        add(pixels, 1.3, Path::Style::dashes);
    } else if (series.mark == Mark::crosses) {
        add(crosses_at(pixels), 1.7, Path::Style::line);
    } else if (series.mark != Mark::dots) {
        add(pixels, series.mark == Mark::faint_line ? 0.7 : 1.7, Path::Style::line);
    }
    if (series.mark == Mark::dots || series.mark == Mark::line_with_dots) {
        add(pixels, series.points.size() > 100 ? 3 : 7, Path::Style::dots);
    }
}

// Below the axis, where it hides no data.
void draw_legend(Canvas& canvas, const Chart& chart) {
    Pair at{0, chart.frame.y + 58};
    for (const Series& series : chart.series) {
        if (series.label.empty()) {
            continue;
        }
        const double width = 44 + text_width(series.label);
        at = at.x > 0 && at.x + width > chart.frame.x + 30 ? Pair{0, at.y + 18} : at;
        std::vector<Pair> sample{{at.x, at.y}, {at.x + 22, at.y}};
        if (series.mark == Mark::area) {
            sample = {{at.x, at.y - 5}, {at.x + 22, at.y - 5}, {at.x + 22, at.y + 5}, {at.x, at.y + 5}};
        } else if (series.mark == Mark::dots || series.mark == Mark::crosses) {
            sample = {{at.x + 16, at.y}};
        }
        draw(canvas, {"", series.mark, series.colour}, sample, false);
        canvas.text({at.x + 30, at.y}, series.label, Label::Anchor::start);
        at.x += width;
        canvas.reserve(0, at.x - chart.frame.x, at.y - chart.frame.y + 14);
    }
}

void bring_to_scale(Range& x, Range& y, Pair frame) {
    const double unit = std::max(x.span() / frame.x, y.span() / frame.y);
    const auto widen = [](Range& range, double span) {
        const double margin = (span - range.span()) / 2;
        range = {range.low - margin, range.high + margin};
    };
    widen(x, unit * frame.x);
    widen(y, unit * frame.y);
}

Readings axes_of(const Chart& chart) {
    Axis x = chart.x;
    Axis y = chart.y;
    const auto is_faint = [](const Series& series) { return series.mark == Mark::faint_line; };
    const bool has_only_faint = std::all_of(chart.series.begin(), chart.series.end(), is_faint);
    for (const Series& series : chart.series) {
        for (const Pair& point : series.points) {
            x.include(point.x);
            y.include(is_faint(series) && !has_only_faint ? NAN : point.y);
        }
    }
    Readings axes{x.with_margin(), y.with_margin()};
    if (chart.is_to_scale) {
        bring_to_scale(axes.x.range, axes.y.range, chart.frame);
    }
    return axes;
}

}  // namespace

void Chart::add_vertical(const std::string& label, int colour, double position) {
    add(label, Mark::dashes, colour).points = {{position, y.is_logarithmic ? 0 : -HUGE_VAL}, {position, HUGE_VAL}};
}

void Chart::add_horizontal(const std::string& label, int colour, double position) {
    add(label, Mark::dashes, colour).points = {{x.is_logarithmic ? 0 : -HUGE_VAL, position}, {HUGE_VAL, position}};
}

Picture picture_of(const Chart& chart) {
    Readings readings = axes_of(chart);
    Canvas canvas(chart.frame);
    canvas.draw_x_axis(readings.x, true);
    canvas.draw_y_axis(readings.y, true);
    for (const Series& series : chart.series) {
        std::vector<Pair> pixels;
        for (const Pair& point : series.points) {
            pixels.push_back({std::clamp(readings.x.place(point.x), -9.0, 10.0) * chart.frame.x,
                              std::clamp(1 - readings.y.place(point.y), -9.0, 10.0) * chart.frame.y});
        }
        draw(canvas, series, pixels, true);
        readings.curves.push_back({series.label, series.points});
    }
    draw_legend(canvas, chart);
    Picture picture = canvas.finish(chart.title);
    picture.readings = std::move(readings);
    return picture;
}

}  // namespace fluxmarch
