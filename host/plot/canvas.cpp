#include "host/plot/canvas.hpp"

#include <fmt/format.h>

#include "host/plot/markup.hpp"

namespace fluxmarch {

constexpr const char* svg_opening = R"(<svg class="fluxmarch" xmlns="http://www.w3.org/2000/svg")";
namespace {

constexpr const char* ink = R"(stroke="#333")";
constexpr const char* faint = R"(stroke="#e4e4e4")";

}  // namespace

double text_width(const std::string& text) { return 7.2 * static_cast<double>(text.size()); }

double width_of_labels(const std::vector<Tick>& ticks) {
    double widest = 0;
    for (const Tick& tick : ticks) {
        widest = std::max(widest, text_width(tick.label));
    }
    return widest;
}

void Canvas::text(double x, double y, const std::string& words, const char* anchor, const char* more) {
    add(fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", x, y + 4, anchor, more,
                    escaped(words)));
}

void Canvas::upright_text(double x, double y, const std::string& words) {
    text(-y, x, words, "middle", R"svg( transform="rotate(-90)")svg");
}

void Canvas::line(double x1, double y1, double x2, double y2, const std::string& stroke) {
    add(fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" {}/>)", x1, y1, x2, y2, stroke));
}

void Canvas::draw_x_axis(const Axis& axis, bool has_grid) {
    const std::vector<Tick> ticks = axis.ticks();
    const double widest = width_of_labels(ticks);
    double free_from = -HUGE_VAL;
    for (const Tick& tick : ticks) {
        const double x = axis.place(tick.value) * width_;
        line(x, has_grid ? 0 : height_, x, height_, faint);
        line(x, height_, x, height_ + 5, ink);
        if (x >= free_from) {
            text(x, height_ + 14, tick.label, "middle");
            free_from = x + widest + 4;
        }
    }
    text(width_ / 2, height_ + 34, axis.label, "middle");
    reserve(widest / 2, widest / 2);
}

void Canvas::draw_y_axis(const Axis& axis, bool has_grid) {
    const std::vector<Tick> ticks = axis.ticks();
    for (const Tick& tick : ticks) {
        const double y = (1 - axis.place(tick.value)) * height_;
        line(0, y, has_grid ? width_ : 0, y, faint);
        line(-5, y, 0, y, ink);
        text(-8, y, tick.label, "end");
    }
    // The least width keeps the frames of a film from shifting.
    const double labels = std::max(width_of_labels(ticks), 40.0);
    upright_text(-labels - 22, height_ / 2, axis.label);
    reserve(labels + 36, 0);
}

void Canvas::reserve(double left, double right, double below) {
    left_ = std::max(left_, left);
    right_ = std::max(right_, right);
    below_ = std::max(below_, below);
}

std::string Canvas::finish(const std::string& title) const {
    constexpr double above = 34;
    const double width = std::ceil(left_ + std::max(width_ + right_, 1.15 * text_width(title)));
    const double height = std::ceil(above + height_ + below_);
    return fmt::format(
        R"svg({0} width="{1}" height="{2}" viewBox="0 0 {1} {2}" role="img" font-family="sans-serif" font-size="12">
<title>{3}</title>
<rect width="{1}" height="{2}" fill="white"/>
<g transform="translate({4:.0f} {5})" fill="#222">
<text y="-12" font-size="14">{3}</text>
{6}<rect width="{7:.1f}" height="{8:.1f}" fill="none" {9}/>
</g>
</svg>
)svg",
        svg_opening, width, height, escaped(title), left_, above, body_, width_, height_, ink);
}

}  // namespace fluxmarch
