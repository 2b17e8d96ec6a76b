#include "host/plot/svg.hpp"

#include <fmt/format.h>

#include "host/plot/image_files.hpp"
#include "host/plot/markup.hpp"

namespace fluxmarch {
namespace {

std::string hexadecimal(const Rgba& colour) {
    return fmt::format("#{:02x}{:02x}{:02x}", colour[0], colour[1], colour[2]);
}

std::string element_of(const Path& path, Pair frame) {
    const bool has_dots = path.style == Path::Style::dots;
    std::string course;
    bool is_broken = true;
    for (const auto& [x, y] : path.points) {
        if (!std::isnan(x + y)) {
            course +=
                fmt::format("{}{:.1f} {:.1f}{}", is_broken || has_dots ? 'M' : 'L', x, y, has_dots ? "h0.01" : "");
        }
        is_broken = std::isnan(x + y);
    }
    if (course.empty()) {
        return "";
    }
    const std::array<std::string, 4> styles{
        "", fmt::format(R"( stroke-dasharray="{} {}")", Path::dash, Path::gap), R"( stroke-linecap="round")",
        fmt::format(R"( fill="{}" fill-opacity="{}")", hexadecimal(path.colour), Path::opacity_of_area)};
    const std::string element = fmt::format(R"(<path d="{}{}" stroke="{}" stroke-width="{}"{}/>)", course,
                                            path.style == Path::Style::area ? "Z" : "", hexadecimal(path.colour),
                                            path.width, styles[static_cast<std::size_t>(path.style)]);
    // An inner picture clips what it holds.
    return path.is_clipped_by_frame ? fmt::format(R"(<svg width="{}" height="{}">{}</svg>)", frame.x, frame.y, element)
                                    : element;
}

std::string element_of(const Label& label, Pair /*frame*/) {
    constexpr std::array<const char*, 3> anchors{"start", "middle", "end"};
    const Pair place = label.is_upright ? Pair{-label.place.y, label.place.x} : label.place;
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" font-size="{}" fill="{}"{}>{}</text>)", place.x,
                       place.y, anchors[static_cast<std::size_t>(label.anchor)], label.size, hexadecimal(ink),
                       label.is_upright ? R"svg( transform="rotate(-90)")svg" : "", escaped(label.text));
}

std::string element_of(const Raster& raster, Pair frame) {
    // Some viewers smooth an image whatever it asks for, which would blur the edges of large cells.
    const auto times = [](double length, int count) { return std::max(static_cast<int>(1.5 * length) / count, 1); };
    const std::string png = png_of(raster, times(raster.width, raster.columns),
                                   times(frame.y, static_cast<int>(raster.shades.size()) / raster.columns));
    return fmt::format(R"(<image x="{:.1f}" width="{:.1f}" height="{:.1f}" preserveAspectRatio="none" )"
                       R"(href="data:image/png;base64,{}"/>)",
                       raster.left, raster.width, frame.y, base64(png));
}

}  // namespace

std::string svg_of(const Picture& picture) {
    std::string body;
    for (const auto& shape : picture.shapes) {
        body += std::visit([&](const auto& own) { return element_of(own, picture.frame); }, shape) + "\n";
    }
    return fmt::format(
        R"svg(<svg class="fluxmarch" xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" aria-label="{2}" font-family="sans-serif">
<rect width="{0}" height="{1}" fill="white"/>
<g transform="translate({3} {4})" fill="none" stroke-linejoin="round">
{5}</g>
</svg>
)svg",
        picture.size.x, picture.size.y, escaped(picture.title), picture.origin.x, picture.origin.y, body);
}

}  // namespace fluxmarch
