#include "host/plot/colour_map.hpp"

#include <png.h>

#include <numeric>
#include <stdexcept>

#include <fmt/format.h>

#include "host/plot/canvas.hpp"
#include "host/plot/markup.hpp"

namespace fluxmarch {
namespace {

using Shades = std::vector<std::uint8_t>;

std::string png_of(const Shades& pixels, std::size_t columns, Palette palette) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = static_cast<png_uint_32>(columns);
    image.height = static_cast<png_uint_32>(pixels.size() / columns);
    image.format = PNG_FORMAT_RGBA_COLORMAP;
    image.colormap_entries = last_shade + 1;
    png_alloc_size_t size = 2 * pixels.size() + 4096;
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, shades_of(palette).data()) == 0) {
        throw std::runtime_error(fmt::format("libpng made no picture ({})", image.message));
    }
    return bytes.substr(0, size);
}

// Some viewers smooth an image whatever it asks for, which would blur the edges of large cells.
Shades enlarged(const Shades& pixels, std::size_t columns, std::size_t across, std::size_t down) {
    Shades result;
    for (std::size_t row = 0; row < pixels.size() / columns * down; ++row) {
        for (std::size_t column = 0; column < columns; ++column) {
            result.insert(result.end(), across, pixels[row / down * columns + column]);
        }
    }
    return result;
}

std::string image_element(double x, double width, double height, const std::string& png) {
    return fmt::format(R"(<image x="{:.1f}" width="{:.1f}" height="{:.1f}" preserveAspectRatio="none" )"
                       R"(href="data:image/png;base64,{}"/>)",
                       x, width, height, base64(png));
}

void draw_colour_bar(Canvas& canvas, const Axis& bar, Palette palette, double width, double height) {
    constexpr double thickness = 16;
    const double left = width + 18;
    Shades shades(last_shade);
    std::iota(shades.rbegin(), shades.rend(), 1);
    canvas.add(image_element(left, thickness, height, png_of(enlarged(shades, 1, 8, 1), 8, palette)));
    const std::vector<Tick> ticks = bar.ticks();
    for (const Tick& tick : ticks) {
        const double y = (1 - bar.place(tick.value)) * height;
        canvas.line(left + thickness, y, left + thickness + 4, y, R"(stroke="#333")");
        canvas.text(left + thickness + 7, y, tick.label, "start");
    }
    const double labels = std::max(width_of_labels(ticks), 40.0);
    canvas.upright_text(left + thickness + labels + 18, height / 2, bar.label);
    canvas.reserve(0, left - width + thickness + labels + 30);
}

}  // namespace

std::string svg_of(const ColourMap& map) {
    // A thin domain is drawn out of scale.
    const double aspect = std::clamp(map.y.range.span() / map.x.range.span(), 0.25, 4.0);
    const double width = map.side / std::max(aspect, 1.0);
    const double height = width * aspect;
    const Axis bar = map.bar.settled();
    Canvas canvas(width, height);
    canvas.draw_x_axis(map.x.settled(), false);
    canvas.draw_y_axis(map.y.settled(), false);
    const auto draw = [&](const std::vector<double>& values, const Axis& scale, Palette palette) {
        Shades pixels;
        pixels.reserve(values.size());
        for (const double value : values) {
            const double shade = 1.5 + (last_shade - 1) * std::clamp(scale.place(value), 0.0, 1.0);
            pixels.push_back(std::isnan(shade) ? 0 : static_cast<std::uint8_t>(shade));
        }
        const auto columns = static_cast<std::size_t>(map.columns);
        const auto times = [](double length, std::size_t count) {
            return std::max<std::size_t>(static_cast<std::size_t>(1.5 * length) / count, 1);
        };
        const std::size_t across = times(width, columns);
        pixels = enlarged(pixels, columns, across, times(height, pixels.size() / columns));
        canvas.add(image_element(0, width, height, png_of(pixels, columns * across, palette)));
    };
    if (!map.ground.empty()) {
        Axis heights;
        heights.range.add_all(map.ground);
        draw(map.ground, heights.settled(), Palette::greys);
    }
    draw(map.values, bar, map.palette);
    if (map.ringed) {
        canvas.add(
            fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="7" fill="none" stroke="#e8402a" stroke-width="2"/>)",
                        width * map.x.settled().place(map.ringed->first),
                        height * (1 - map.y.settled().place(map.ringed->second))));
    }
    draw_colour_bar(canvas, bar, map.palette, width, height);
    return canvas.finish(map.title);
}

}  // namespace fluxmarch
