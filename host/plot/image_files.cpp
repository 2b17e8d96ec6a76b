#include "host/plot/image_files.hpp"

#include <gif_lib.h>
#include <png.h>

#include <memory>
#include <unordered_map>

#include <fmt/format.h>

#include "host/plot/bitmap.hpp"

namespace fluxmarch {
namespace {

std::string png_file(int width, int height, png_uint_32 format, const void* pixels, const void* colours) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = static_cast<png_uint_32>(width);
    image.height = static_cast<png_uint_32>(height);
    image.format = format;
    image.colormap_entries = colours != nullptr ? last_shade + 1 : 0;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels, 0, colours) == 0) {
        throw std::runtime_error(fmt::format("libpng made no picture ({})", image.message));
    }
    return bytes.substr(0, size);
}

// The 256 that a GIF may have.
class GifColours {
public:
    GifColours() {
        const auto add_fading = [&](const Rgba& colour, int count) {
            for (int step = 0; step < count; ++step) {
                add(mixed(colour, paper, 1.0 * step / count));
            }
        };
        add(paper);
        add_fading(ink, 39);
        add_fading(colour_of(0), 12);
        add_fading(colour_of(1), 12);
        const auto shades = shades_of(Palette::sequential);
        const std::size_t left = 256 - table.size();
        for (std::size_t step = 0; step < left; ++step) {
            add(shades[1 + step * (last_shade - 1) / (left - 1)]);
        }
    }

    GifPixelType nearest(const Rgba& colour) {
        const auto [known, is_new] = known_.try_emplace(colour[0] << 16 | colour[1] << 8 | colour[2]);
        const auto distance = [&](const GifColorType& own) {
            return std::hypot(own.Red - colour[0], own.Green - colour[1], own.Blue - colour[2]);
        };
        if (is_new) {
            known->second =
                static_cast<GifPixelType>(std::min_element(table.begin(), table.end(),
                                                           [&](const GifColorType& one, const GifColorType& other) {
                                                               return distance(one) < distance(other);
                                                           }) -
                                          table.begin());
        }
        return known->second;
    }

    std::vector<GifColorType> table;

private:
    void add(const Rgba& colour) { table.push_back({colour[0], colour[1], colour[2]}); }

    std::unordered_map<int, GifPixelType> known_;
};

void check_giflib(int outcome) {
    if (outcome != GIF_OK) {
        throw std::runtime_error("giflib made no animation");
    }
}

// Netscape's extension, which every viewer knows.
void ask_to_repeat(GifFileType* file) {
    constexpr std::string_view application = "NETSCAPE2.0";
    constexpr std::array<GifByteType, 3> for_ever{1, 0, 0};
    check_giflib(EGifPutExtensionLeader(file, APPLICATION_EXT_FUNC_CODE));
    check_giflib(EGifPutExtensionBlock(file, application.size(), application.data()));
    check_giflib(EGifPutExtensionBlock(file, for_ever.size(), for_ever.data()));
    check_giflib(EGifPutExtensionTrailer(file));
}

void add_gif_frame(GifFileType* file, const Bitmap& bitmap, int hundredths_of_a_second, GifColours& colours) {
    const GraphicsControlBlock control{DISPOSE_DO_NOT, false, hundredths_of_a_second, NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> extension{};
    EGifGCBToExtension(&control, extension.data());
    check_giflib(EGifPutExtension(file, GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));
    check_giflib(EGifPutImageDesc(file, 0, 0, bitmap.width, bitmap.height, false, nullptr));
    std::vector<GifPixelType> pixels(bitmap.pixels.size());
    for (std::size_t pixel = 0; pixel < pixels.size(); ++pixel) {
        pixels[pixel] = pixel > 0 && bitmap.pixels[pixel] == bitmap.pixels[pixel - 1]
                            ? pixels[pixel - 1]
                            : colours.nearest(bitmap.pixels[pixel]);
    }
    check_giflib(EGifPutLine(file, pixels.data(), static_cast<int>(pixels.size())));
}

}  // namespace

std::string png_of(const Raster& raster, int across, int down) {
    const int rows = static_cast<int>(raster.shades.size()) / raster.columns * down;
    std::vector<std::uint8_t> pixels;
    for (int row = 0; row < rows; ++row) {
        for (int column = 0; column < raster.columns; ++column) {
            pixels.insert(pixels.end(), static_cast<std::size_t>(across),
                          raster.shades.data()[row / down * raster.columns + column]);
        }
    }
    return png_file(raster.columns * across, rows, PNG_FORMAT_RGBA_COLORMAP, pixels.data(),
                    shades_of(raster.palette).data());
}

std::string png_of(const Picture& picture) {
    const Bitmap bitmap = bitmap_of(picture, 3);
    return png_file(bitmap.width, bitmap.height, PNG_FORMAT_RGBA, bitmap.pixels.data(), nullptr);
}

std::string gif_of(std::size_t frames, const std::function<Picture(std::size_t frame)>& picture_of_frame) {
    constexpr double scale = 1.25;
    // Labels differ in width, and the frame must stand still.
    std::vector<Picture> pictures;
    Pair origin{};
    Pair beyond{};
    for (std::size_t frame = 0; frame < frames; ++frame) {
        const Picture& own = pictures.emplace_back(picture_of_frame(frame));
        origin = {std::max(origin.x, own.origin.x), own.origin.y};
        beyond = {std::max(beyond.x, own.size.x - own.origin.x), std::max(beyond.y, own.size.y - own.origin.y)};
    }
    std::string bytes;
    const auto take = [](GifFileType* file, const GifByteType* more, int count) {
        static_cast<std::string*>(file->UserData)->append(more, more + count);
        return count;
    };
    const auto close = [](GifFileType* file) { EGifCloseFile(file, nullptr); };
    std::unique_ptr<GifFileType, decltype(close)> file(EGifOpen(&bytes, take, nullptr), close);
    check_giflib(file ? GIF_OK : GIF_ERROR);
    EGifSetGifVersion(file.get(), true);
    GifColours colours;
    const ColorMapObject map{256, 8, false, colours.table.data()};
    for (Picture& picture : pictures) {
        picture.origin = origin;
        picture.size = {origin.x + beyond.x, origin.y + beyond.y};
        const Bitmap bitmap = bitmap_of(picture, scale);
        if (&picture == &pictures.front()) {
            check_giflib(EGifPutScreenDesc(file.get(), bitmap.width, bitmap.height, 8, 0, &map));
            ask_to_repeat(file.get());
        }
        add_gif_frame(file.get(), bitmap,
                      &picture == &pictures.back() ? 150 : std::clamp(400 / static_cast<int>(frames), 8, 60), colours);
    }
    file.reset();
    return bytes;
}

}  // namespace fluxmarch
