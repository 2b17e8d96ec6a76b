#include "host/plot/bitmap.hpp"

#include <memory>
#include <stdexcept>
#include <utility>

#include <ft2build.h>

#include FT_FREETYPE_H
#include FT_OUTLINE_H
#include FT_STROKER_H

#include "host/support/embedded.hpp"
#include "host/text/encoding.hpp"

namespace fluxmarch {
namespace {

using Polyline = std::vector<Pair>;

void check_freetype(FT_Error error) {
    if (error != 0) {
        throw std::runtime_error("FreeType drew no picture (error " + std::to_string(error) + ")");
    }
}

std::vector<Polyline> unbroken_parts(const Polyline& points) {
    std::vector<Polyline> parts(1);
    for (const Pair& point : points) {
        if (!std::isnan(point.x + point.y)) {
            parts.back().push_back(point);
        } else if (!parts.back().empty()) {
            parts.emplace_back();
        }
    }
    parts.resize(parts.size() - (parts.back().empty() ? 1 : 0));
    return parts;
}

std::vector<Polyline> dashes_of(const Polyline& line) {
    std::vector<Polyline> dashes{{line.front()}};
    bool is_drawn = true;
    double left = Path::dash;
    for (auto end = line.begin() + 1; end != line.end(); ++end) {
        const Pair start = end[-1];
        const double length = std::hypot(end->x - start.x, end->y - start.y);
        double passed = 0;
        while (length - passed > left) {
            passed += left;
            is_drawn = !is_drawn;
            left = is_drawn ? Path::dash : Path::gap;
            (is_drawn ? dashes.emplace_back() : dashes.back())
                .push_back(
                    {start.x + (end->x - start.x) * passed / length, start.y + (end->y - start.y) * passed / length});
        }
        left -= length - passed;
        if (is_drawn) {
            dashes.back().push_back(*end);
        }
    }
    return dashes;
}

FT_ULong code_point_of(std::string_view character) {
    if (!is_valid_character(character) || character < " ") {
        return 0xFFFD;
    }
    FT_ULong code = static_cast<unsigned char>(character.front()) &
                    (character.size() == 1 ? 0x7FU : 0xFFU >> (character.size() + 1));
    for (const char byte : character.substr(1)) {
        code = code << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    return code;
}

// FreeType strokes paths, and finds how much of each pixel an outline covers. Its lengths are 64ths of a pixel.
class Painter {
public:
    Painter(const Picture& picture, double scale) : picture_(picture), scale_(scale) {
        bitmap.width = static_cast<int>(std::lround(scale * picture.size.x));
        bitmap.height = static_cast<int>(std::lround(scale * picture.size.y));
        bitmap.pixels.assign(static_cast<std::size_t>(bitmap.width) * static_cast<std::size_t>(bitmap.height), paper);
        FT_Library library = nullptr;
        check_freetype(FT_Init_FreeType(&library));
        library_.reset(library);
        const std::string_view font = embedded_font();
        check_freetype(FT_New_Memory_Face(library, reinterpret_cast<const FT_Byte*>(font.data()),
                                          static_cast<FT_Long>(font.size()), 0, &face_));
        FT_Stroker stroker = nullptr;
        check_freetype(FT_Stroker_New(library, &stroker));
        stroker_.reset(stroker);
    }

    void operator()(const Path& path) {
        brush_ = {path.colour, 1, path.is_clipped_by_frame};
        for (Polyline& part : unbroken_parts(path.points)) {
            if (path.style == Path::Style::dots) {
                for (const Pair& dot : part) {
                    stroke({dot, {dot.x + 0.1, dot.y}}, path.width, FT_STROKER_LINECAP_ROUND);
                }
                continue;
            }
            if (path.style == Path::Style::area) {
                part.push_back(part.front());
                fill_area(part);
            }
            for (const Polyline& line :
                 path.style == Path::Style::dashes ? dashes_of(part) : std::vector<std::vector<Pair>>{part}) {
                stroke(line, path.width, FT_STROKER_LINECAP_BUTT);
            }
        }
    }

    void operator()(const Label& label) {
        brush_ = {ink, 1, false};
        check_freetype(FT_Set_Char_Size(face_, 0, fixed(label.size), 72, 72));
        const auto for_each_glyph = [&](const auto& visit) {
            for (std::string_view rest = label.text; !rest.empty(); rest.remove_prefix(first_character(rest).size())) {
                check_freetype(
                    FT_Load_Char(face_, code_point_of(first_character(rest)), FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP));
                visit(*face_->glyph);
            }
        };
        FT_Pos length = 0;
        for_each_glyph([&](const FT_GlyphSlotRec& glyph) { length += glyph.advance.x; });
        FT_Pos pen = -length * static_cast<int>(label.anchor) / 2;
        // A glyph's y points up.
        constexpr FT_Fixed one = 1 << 16;
        const FT_Matrix turn = label.is_upright ? FT_Matrix{0, -one, -one, 0} : FT_Matrix{one, 0, 0, -one};
        const FT_Vector place = on_bitmap(label.place);
        for_each_glyph([&](FT_GlyphSlotRec& glyph) {
            FT_Outline_Translate(&glyph.outline, std::exchange(pen, pen + glyph.advance.x), 0);
            FT_Outline_Transform(&glyph.outline, &turn);
            FT_Outline_Translate(&glyph.outline, place.x, place.y);
            paint(glyph.outline);
        });
    }

    void operator()(const Raster& raster) {
        const auto shades = shades_of(raster.palette);
        const FT_BBox box = pixels_between({raster.left, 0}, {raster.left + raster.width, picture_.frame.y});
        const auto rows = static_cast<FT_Pos>(raster.shades.size()) / raster.columns;
        for (FT_Pos y = box.yMin; y < box.yMax; ++y) {
            const std::uint8_t* const row =
                raster.shades.data() + (2 * (y - box.yMin) + 1) * rows / (2 * (box.yMax - box.yMin)) * raster.columns;
            for (FT_Pos x = box.xMin; x < box.xMax; ++x) {
                if (const std::uint8_t shade =
                        row[(2 * (x - box.xMin) + 1) * raster.columns / (2 * (box.xMax - box.xMin))]) {
                    bitmap.pixels.data()[y * bitmap.width + x] = shades[shade];
                }
            }
        }
    }

    Bitmap bitmap;

private:
    struct Brush {
        Rgba colour;
        double opacity;
        bool is_clipped_by_frame;
    };

    FT_Pos fixed(double length) const { return std::lround(64 * scale_ * length); }

    FT_Vector on_bitmap(Pair place) const {
        return {fixed(picture_.origin.x + place.x), fixed(picture_.origin.y + place.y)};
    }

    FT_BBox pixels_between(Pair first, Pair last) const {
        const auto pixel = [](FT_Pos place, int count) { return std::clamp<FT_Pos>((place + 32) / 64, 0, count); };
        return {pixel(on_bitmap(first).x, bitmap.width), pixel(on_bitmap(first).y, bitmap.height),
                pixel(on_bitmap(last).x, bitmap.width), pixel(on_bitmap(last).y, bitmap.height)};
    }

    void paint(FT_Outline& outline) {
        FT_Raster_Params request{};
        request.flags = FT_RASTER_FLAG_AA | FT_RASTER_FLAG_DIRECT | FT_RASTER_FLAG_CLIP;
        request.user = this;
        request.clip_box = brush_.is_clipped_by_frame ? pixels_between({0, 0}, picture_.frame)
                                                      : FT_BBox{0, 0, bitmap.width, bitmap.height};
        request.gray_spans = [](int y, int count, const FT_Span* spans, void* user) {
            Painter& painter = *static_cast<Painter*>(user);
            for (const FT_Span* span = spans; span < spans + count; ++span) {
                Rgba* const first = painter.bitmap.pixels.data() + std::ptrdiff_t{y} * painter.bitmap.width + span->x;
                std::transform(first, first + span->len, first, [&](const Rgba& under) {
                    return mixed(under, painter.brush_.colour, painter.brush_.opacity * span->coverage / 255);
                });
            }
        };
        // It refuses an outline that lies very far off the picture, of which nothing would show.
        FT_Outline_Render(library_.get(), &outline, &request);
    }

    template <class Fill>
    void paint_new_outline(FT_UInt points, FT_UInt contours, const Fill& fill) {
        FT_Outline outline{};
        check_freetype(FT_Outline_New(library_.get(), points, static_cast<FT_Int>(contours), &outline));
        fill(outline);
        paint(outline);
        FT_Outline_Done(library_.get(), &outline);
    }

    void fill_area(const Polyline& corners) {
        brush_.opacity = Path::opacity_of_area;
        paint_new_outline(static_cast<FT_UInt>(corners.size()), 1, [&](FT_Outline& outline) {
            std::transform(corners.begin(), corners.end(), outline.points,
                           [&](Pair corner) { return on_bitmap(corner); });
            std::fill_n(outline.tags, corners.size(), FT_CURVE_TAG_ON);
            outline.contours[0] = static_cast<std::decay_t<decltype(*outline.contours)>>(corners.size() - 1);
        });
        brush_.opacity = 1;
    }

    void stroke(const Polyline& line, double width, FT_Stroker_LineCap cap) {
        // An outline has room for only so many points. Pieces overlap, so that no join is lost.
        constexpr std::size_t longest_piece = 200;
        for (std::size_t first = 0; first + 1 < line.size(); first += longest_piece - 2) {
            FT_Stroker_Set(stroker_.get(), fixed(width / 2), cap, FT_STROKER_LINEJOIN_ROUND, 0);
            FT_Vector last = on_bitmap(line[first]);
            FT_Stroker_BeginSubPath(stroker_.get(), &last, 1);
            bool has_moved = false;
            for (std::size_t point = first + 1; point < std::min(first + longest_piece, line.size()); ++point) {
                FT_Vector next = on_bitmap(line[point]);
                has_moved = has_moved || next.x != last.x || next.y != last.y;
                FT_Stroker_LineTo(stroker_.get(), &next);
            }
            FT_UInt points = 0;
            FT_UInt contours = 0;
            if (has_moved && FT_Stroker_EndSubPath(stroker_.get()) == 0 &&
                FT_Stroker_GetCounts(stroker_.get(), &points, &contours) == 0) {
                paint_new_outline(points, contours, [&](FT_Outline& outline) {
                    outline.n_points = outline.n_contours = 0;
                    FT_Stroker_Export(stroker_.get(), &outline);
                });
            }
        }
    }

    const Picture& picture_;
    double scale_;
    std::unique_ptr<FT_LibraryRec_, decltype(&FT_Done_FreeType)> library_{nullptr, FT_Done_FreeType};
    std::unique_ptr<FT_StrokerRec_, decltype(&FT_Stroker_Done)> stroker_{nullptr, FT_Stroker_Done};
    // The library owns it.
    FT_Face face_ = nullptr;
    Brush brush_{};
};

}  // namespace

Bitmap bitmap_of(const Picture& picture, double scale) {
    Painter painter(picture, scale);
    for (const auto& shape : picture.shapes) {
        std::visit(painter, shape);
    }
    return std::move(painter.bitmap);
}

}  // namespace fluxmarch
