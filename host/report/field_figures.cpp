#include "host/report/field_figures.hpp"

#include <fmt/format.h>

#include "host/plot/colour_map.hpp"
#include "host/plot/image_files.hpp"
#include "host/report/viewer_data.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t most_bytes_of_frames = 10'000'000;

Axis axis_of(const Box& bounds, int axis) {
    return {{axis_name(axis)}, false, {bounds.lower[axis], bounds.upper[axis]}};
}

Picture profile_of(const Case& description, const Layer& layer, const Layer::Take& take) {
    Chart chart{take.title, axis_of(description.box, 0), take.scale};
    const SampledField& sampled = *take.sampled;
    const bool has_exact = !sampled.exact_profile.empty();
    if (layer.bed != nullptr) {
        chart.add(description.equation.info.data.front().name, Mark::area, guide_colour).points = layer.bed->profile;
    }
    const std::string label = has_exact ? "computed" : (layer.bed != nullptr ? take.scale.label : "");
    chart.add(label, sampled.profile.size() <= 64 ? Mark::line_with_dots : Mark::line, 0).points = sampled.profile;
    chart.add(has_exact ? "exact" : "", Mark::dashes, 1).points = sampled.exact_profile;
    if (layer.limiting_place) {
        chart.add_vertical("limiting cell", 1, (*layer.limiting_place)[0]);
    }
    return picture_of(chart);
}

Picture map_of(const Box& bounds, const Slice& slice, const Layer& layer, const Layer::Take& take) {
    const bool is_solid = bounds.dimension == 3;
    ColourMap map{take.title + (is_solid ? fmt::format(", {} = {:g}", axis_name(slice.normal()), slice.position) : ""),
                  axis_of(bounds, slice.across),
                  axis_of(bounds, slice.up),
                  take.scale,
                  layer.palette,
                  is_solid ? 200.0 : 380.0,
                  slice.columns,
                  {}};
    if (layer.limiting_place) {
        map.ringed = {(*layer.limiting_place)[slice.across], (*layer.limiting_place)[slice.up]};
    }
    map.values.reserve(slice.pixels.size());
    for (const Id place : slice.pixels) {
        map.values.push_back(place == no_id ? NAN : take.sampled->values.data()[place]);
        if (layer.bed != nullptr) {
            map.ground.push_back(place == no_id ? NAN : layer.bed->values.data()[place]);
        }
    }
    return picture_of(map);
}

void add_layer(const Case& description, const Slices& slices, const Layer& layer, Report& report) {
    const auto add = [&](const std::string& suffix, const std::function<Picture(std::size_t)>& picture_of_take) {
        const bool is_animated = description.output.gif && layer.has_frames;
        const bool is_the_solution = layer.has_frames && description.fields.size() == 1 && suffix.empty();
        report.figures.push_back({layer.name + suffix, picture_of_take(layer.takes.size() - 1), is_the_solution,
                                  is_animated ? gif_of(layer.takes.size(), picture_of_take) : ""});
    };
    if (slices.planes.empty()) {
        add("", [&](std::size_t take) { return profile_of(description, layer, layer.takes[take]); });
    }
    for (const Slice& slice : slices.planes) {
        add(slices.planes.size() > 1 ? std::string{'-', axis_name(slice.across), axis_name(slice.up)} : "",
            [&](std::size_t take) { return map_of(slices.bounds, slice, layer, layer.takes[take]); });
    }
}

}  // namespace

void add_field_figures(const Case& description, FrameStore& frame_store, Report& report) {
    if (frame_store.frames().empty()) {
        return;
    }
    const Slices& slices = frame_store.slices();
    const auto find_levels = [&] {
        return description.equation.info.level_name.empty() ? Levels{} : levels_of(description, frame_store);
    };
    Levels levels = find_levels();
    for (const Layer& layer : layers_of(description, frame_store, levels)) {
        add_layer(description, slices, layer, report);
    }
    while (description.output.report) {
        report.viewer = viewer_data(description, slices, layers_of(description, frame_store, levels));
        if (report.viewer.size() <= most_bytes_of_frames || frame_store.frames().size() <= 2) {
            break;
        }
        frame_store.thin();
        levels = find_levels();
    }
    if (static_cast<Index>(frame_store.frames().size()) < frame_store.frames_seen()) {
        report.summary.say(fmt::format("The slider plays {} of the {} frames.", frame_store.frames().size(),
                                       frame_store.frames_seen()));
    }
    if (description.box.dimension == 2 && slices.cells.count() < 0.9 * static_cast<double>(description.cell_count())) {
        report.summary.say("The pictures hold only some of the cells, however far you zoom. The frames have them all.");
    }
}

}  // namespace fluxmarch
