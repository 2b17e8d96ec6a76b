#include "host/plot/canvas.hpp"

namespace fluxmarch {
namespace {

constexpr Rgba grid_colour{0xe4, 0xe4, 0xe4, 255};
// From the middle of the letters to their baseline.
constexpr double half_letter = 4;

}  // namespace

double text_width(const std::string& text) { return 7.2 * static_cast<double>(text.size()); }

double width_of_labels(const std::vector<Tick>& ticks) {
    double widest = 0;
    for (const Tick& tick : ticks) {
        widest = std::max(widest, text_width(tick.label));
    }
    return widest;
}

void Canvas::text(Pair place, const std::string& words, Label::Anchor anchor) {
    add(Label{{place.x, place.y + half_letter}, words, anchor});
}

void Canvas::upright_text(Pair place, const std::string& words) {
    add(Label{{place.x + half_letter, place.y}, words, Label::Anchor::middle, true});
}

void Canvas::draw_x_axis(const Axis& axis, bool has_grid) {
    const auto [width, height] = picture_.frame;
    const std::vector<Tick> ticks = axis.ticks();
    const double widest = width_of_labels(ticks);
    double free_from = -HUGE_VAL;
    for (const Tick& tick : ticks) {
        const double x = axis.place(tick.value) * width;
        if (has_grid) {
            line({x, 0}, {x, height}, grid_colour);
        }
        line({x, height}, {x, height + 5});
        if (x >= free_from) {
            text({x, height + 14}, tick.label, Label::Anchor::middle);
            free_from = x + widest + 4;
        }
    }
    text({width / 2, height + 34}, axis.label, Label::Anchor::middle);
    reserve(widest / 2, widest / 2);
}

void Canvas::draw_y_axis(const Axis& axis, bool has_grid) {
    const auto [width, height] = picture_.frame;
    const std::vector<Tick> ticks = axis.ticks();
    double free_below = HUGE_VAL;
    for (const Tick& tick : ticks) {
        const double y = (1 - axis.place(tick.value)) * height;
        if (has_grid) {
            line({0, y}, {width, y}, grid_colour);
        }
        line({-5, y}, {0, y});
        if (y <= free_below) {
            text({-8, y}, tick.label, Label::Anchor::end);
            free_below = y - 14;
        }
    }
    // The least width keeps the frames of an animation from shifting.
    const double labels = std::max(width_of_labels(ticks), 40.0);
    upright_text({-labels - 22, height / 2}, axis.label);
    reserve(labels + 36, 0);
}

void Canvas::reserve(double left, double right, double below) {
    left_ = std::max(left_, left);
    right_ = std::max(right_, right);
    below_ = std::max(below_, below);
}

Picture Canvas::finish(const std::string& title) {
    constexpr double above = 34;
    const auto [width, height] = picture_.frame;
    add(Label{{0, -12}, title, Label::Anchor::start, false, 14});
    add(Path{{{0, 0}, {width, 0}, {width, height}, {0, height}, {0, 0}}, ink});
    picture_.title = title;
    picture_.origin = {std::round(left_), above};
    picture_.size = {std::ceil(left_ + std::max(width + right_, 1.15 * text_width(title))),
                     std::ceil(above + height + below_)};
    return std::move(picture_);
}

}  // namespace fluxmarch
