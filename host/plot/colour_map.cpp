#include "host/plot/colour_map.hpp"

#include <numeric>

#include "host/plot/canvas.hpp"

namespace fluxmarch {
namespace {

void draw_colour_bar(Canvas& canvas, const Axis& bar, Palette palette, Pair frame) {
    constexpr double thickness = 16;
    const double right = frame.x + 18 + thickness;
    std::vector<std::uint8_t> shades(last_shade);
    std::iota(shades.rbegin(), shades.rend(), 1);
    canvas.add(Raster{right - thickness, thickness, 1, shades, palette});
    const std::vector<Tick> ticks = bar.ticks();
    double free_below = HUGE_VAL;
    for (const Tick& tick : ticks) {
        const double y = (1 - bar.place(tick.value)) * frame.y;
        canvas.line({right, y}, {right + 4, y});
        if (y <= free_below) {
            canvas.text({right + 7, y}, tick.label, Label::Anchor::start);
            free_below = y - 14;
        }
    }
    const double labels = std::max(width_of_labels(ticks), 40.0);
    canvas.upright_text({right + labels + 18, frame.y / 2}, bar.label);
    canvas.reserve(0, right - frame.x + labels + 30);
}

Path ring_at(Pair centre) {
    constexpr int corners = 24;
    Path ring{{}, {0xe8, 0x40, 0x2a, 255}, 2};
    for (int corner = 0; corner <= corners; ++corner) {
        const double angle = 2 * M_PI * corner / corners;
        ring.points.push_back({centre.x + 7 * std::cos(angle), centre.y + 7 * std::sin(angle)});
    }
    return ring;
}

}  // namespace

Picture picture_of(const ColourMap& map) {
    const double true_aspect = map.x.range.span() / map.y.range.span();
    const double aspect = std::clamp(true_aspect, 1 / 6.0, 12.0);
    const double width = std::min(map.side * std::sqrt(aspect), std::min(960.0, 1.7 * map.side * aspect));
    const Pair frame{std::round(width), std::round(width / aspect)};
    const Axis x = map.x.settled();
    const Axis y = map.y.settled();
    const Axis bar = map.bar.settled();
    Canvas canvas(frame);
    canvas.draw_x_axis(x, false);
    canvas.draw_y_axis(y, false);
    const auto draw = [&](const std::vector<double>& values, const Axis& scale, Palette palette) {
        Raster raster{0, frame.x, map.columns, {}, palette};
        raster.shades.reserve(values.size());
        for (const double value : values) {
            const double shade = 1.5 + (last_shade - 1) * std::clamp(scale.place(value), 0.0, 1.0);
            raster.shades.push_back(std::isnan(shade) ? 0 : static_cast<std::uint8_t>(shade));
        }
        canvas.add(std::move(raster));
    };
    if (!map.ground.empty()) {
        Axis heights;
        heights.range.add_all(map.ground);
        draw(map.ground, heights.settled(), Palette::greys);
    }
    draw(map.values, bar, map.palette);
    if (map.ringed) {
        canvas.add(ring_at({frame.x * x.place(map.ringed->first), frame.y * (1 - y.place(map.ringed->second))}));
    }
    draw_colour_bar(canvas, bar, map.palette, frame);
    return canvas.finish(map.title + (aspect == true_aspect ? "" : " (not to scale)"));
}

}  // namespace fluxmarch
