#include "host/report/viewer_data.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "host/report/packed_numbers.hpp"

namespace fluxmarch {
namespace {

using PageJson = nlohmann::json;

// Places must stay apart under any zoom. Colours need few bits, and the values of the last frame are read most.
constexpr int bits_of_places = 28;
constexpr int bits_of_last_frame = 18;
constexpr int bits_of_other_frames = 13;

// No text may close the element that holds it.
std::string text_for_page(const PageJson& json) {
    std::string text;
    for (const char letter : json.dump(-1, ' ', true, PageJson::error_handler_t::replace)) {
        letter == '<' ? text += "\\u003c" : text += letter;
    }
    return text;
}

PageJson values_json(const std::vector<double>& values, int bits, bool may_be_logarithmic = false) {
    const CodedValues own = coded(values, bits, may_be_logarithmic);
    return {{"isLogarithmic", own.is_logarithmic},
            {"low", own.low},
            {"high", own.high},
            {"lastCode", own.last_code},
            {"codes", own.codes}};
}

PageJson curve_json(const std::vector<Pair>& points) {
    std::vector<double> x;
    std::vector<double> y;
    for (const Pair& point : points) {
        x.push_back(point.x);
        y.push_back(point.y);
    }
    return {{"x", values_json(x, bits_of_places)}, {"y", values_json(y, 24, true)}};
}

PageJson axis_json(const Axis& axis) {
    return {{"label", axis.label},
            {"isLogarithmic", axis.is_logarithmic},
            {"low", axis.range.low},
            {"high", axis.range.high}};
}

PageJson polygons_json(const FaceMesh& mesh) {
    std::vector<std::uint32_t> corners;
    std::vector<std::uint32_t> ends;
    for (const Id place : mesh.places) {
        corners.insert(corners.end(), mesh.cells[place].begin(), mesh.cells[place].end());
        ends.push_back(static_cast<std::uint32_t>(corners.size()));
    }
    const auto coordinates = [&](int axis) {
        std::vector<double> values;
        for (const Point& vertex : mesh.vertices) {
            values.push_back(vertex[axis]);
        }
        return values_json(values, mesh.cells.count() > 20'000 ? 22 : bits_of_places);
    };
    return {{"x", coordinates(0)}, {"y", coordinates(1)}, {"corners", packed(corners)}, {"ends", packed(ends)}};
}

// Its rows run from the bottom up. Each of its boxes has 1 more than its cell's place, or 0 outside the mesh.
PageJson grid_json(const Case& description, const Slices& slices, const Slice& slice) {
    const Box& box = slices.bounds;
    const auto columns = static_cast<int>(slices.has_all_cells ? box.cells[0] : slice.columns);
    const auto rows = static_cast<int>(slices.has_all_cells ? box.cells[1] : slice.pixels.count() / columns);
    const auto edges = [&](int axis, int count) {
        std::vector<double> values;
        for (int edge = 0; edge <= count; ++edge) {
            values.push_back(slices.has_all_cells ? description.box.coordinate(axis, edge)
                                                  : Box::between(box.lower[axis], box.upper[axis], 1.0 * edge / count));
        }
        return values_json(values, bits_of_places);
    };
    std::vector<std::uint32_t> cells;
    for (int number = 0; number < rows * columns; ++number) {
        const int place =
            slices.has_all_cells ? number : slice.pixels[(rows - 1 - number / columns) * columns + number % columns];
        cells.push_back(static_cast<std::uint32_t>(place + 1));
    }
    return {{"x", edges(slice.across, columns)}, {"y", edges(slice.up, rows)}, {"cells", packed(cells)}};
}

PageJson plane_json(const Case& description, const Slices& slices, const Slice& slice) {
    const auto along = [&](int axis) {
        return axis_json({{axis_name(axis)}, false, {slices.bounds.lower[axis], slices.bounds.upper[axis]}});
    };
    PageJson json{
        {"name", slices.planes.size() > 1 ? fmt::format("{} = {:g}", axis_name(slice.normal()), slice.position) : ""},
        {"x", along(slice.across)},
        {"y", along(slice.up)},
        {"axes", {slice.across, slice.up}},
        {"isSampled", slices.planes.size() == 1 && slices.cells.count() < description.cell_count()}};
    if (slices.has_all_cells && description.mesh) {
        json["polygons"] = polygons_json(*description.mesh);
    } else {
        json["grid"] = grid_json(description, slices, slice);
    }
    return json;
}

PageJson sampled_json(const SampledField& sampled, int bits) {
    if (sampled.profile.empty()) {
        return {{"values", values_json(sampled.values, bits, true)}};
    }
    return {{"profile", curve_json(sampled.profile)}, {"exact", curve_json(sampled.exact_profile)}};
}

PageJson layer_json(const Layer& layer) {
    PageJson json{{"name", layer.name}, {"hasFrames", layer.has_frames}, {"palette", static_cast<int>(layer.palette)}};
    for (const Layer::Take& take : layer.takes) {
        PageJson& own = json["takes"].emplace_back(
            sampled_json(*take.sampled,
                         &take == &layer.takes.back() && layer.has_frames ? bits_of_last_frame : bits_of_other_frames));
        own["title"] = take.title;
        own["scale"] = axis_json(take.scale.settled());
    }
    if (layer.bed != nullptr) {
        json["bed"] = sampled_json(*layer.bed, bits_of_other_frames);
    }
    if (const std::optional<Point>& place = layer.limiting_place) {
        json["ring"] = {(*place)[0], (*place)[1], (*place)[2]};
    }
    return json;
}

}  // namespace

std::string viewer_data(const Case& description, const Slices& slices, const std::vector<Layer>& layers) {
    const Box& box = description.box;
    PageJson json{{"planes", PageJson::array()}, {"line", axis_json({"x", false, {box.lower[0], box.upper[0]}})}};
    for (const Slice& slice : slices.planes) {
        json["planes"].push_back(plane_json(description, slices, slice));
    }
    for (const Layer& layer : layers) {
        json["layers"].push_back(layer_json(layer));
    }
    for (const Palette palette : {Palette::sequential, Palette::signed_values, Palette::greys}) {
        json["palettes"].push_back(shades_of(palette));
    }
    // Light is bent by the density of a gas, which is the first of the fields that have a pressure.
    json["density"] = description.equation.info.pressure >= 0 ? description.fields.front() : "";
    return text_for_page(json);
}

std::string chart_data(const Picture& picture) {
    const auto& [x, y, curves] = *picture.readings;
    PageJson json{{"x", axis_json(x)},
                  {"y", axis_json(y)},
                  {"curves", PageJson::array()},
                  {"frame", {picture.origin.x, picture.origin.y, picture.frame.x, picture.frame.y}}};
    for (const auto& [label, points] : curves) {
        std::string numbers;
        for (const Pair& point : points) {
            numbers += std::isfinite(point.x + point.y) ? fmt::format("{:.7g} {:.7g} ", point.x, point.y) : "";
        }
        json["curves"].push_back({{"label", label}, {"points", numbers}});
    }
    return text_for_page(json);
}

}  // namespace fluxmarch
