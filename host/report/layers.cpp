#include "host/report/layers.hpp"

#include <fmt/format.h>

namespace fluxmarch {
namespace {

// One scale for all frames, unless that would flatten some: in a field that blows up, or dies away.
std::vector<Range> scales_of(const std::vector<SampledFrame>& frames, std::size_t field) {
    std::vector<Range> own;
    Range common;
    for (const SampledFrame& frame : frames) {
        own.push_back(range_of(frame.fields[field]));
        common.add_all(std::array{own.back().low, own.back().high});
    }
    const auto is_flattened = [&](const Range& range) {
        return range.span() > 1e-11 * range.magnitude() && range.span() < 0.1 * common.span();
    };
    return std::any_of(own.begin(), own.end(), is_flattened) ? own : std::vector<Range>(frames.size(), common);
}

std::string moment_of(const Case& description, const SampledFrame& frame) {
    return description.steady ? "" : fmt::format(" at t = {:g}", frame.time);
}

Layer layer_of_frames(const Case& description, const std::string& name, const std::vector<SampledFrame>& frames,
                      std::size_t field) {
    Layer layer{name, {}, true};
    const std::vector<Range> scales = scales_of(frames, field);
    for (const SampledFrame& frame : frames) {
        layer.takes.push_back(
            {name + moment_of(description, frame), &frame.fields[field], {name, false, scales[layer.takes.size()]}});
    }
    return layer;
}

Layer layer_of_steps(const OwnSteps& steps) {
    Axis scale{"over the shortest", false, range_of(steps.ratios)};
    scale.is_logarithmic = scale.range.high > 10;
    scale.include(1);
    scale.include(2);
    return {"own-step", {{"Each cell's own step at the start", &steps.ratios, scale}},
            false,      Palette::sequential,
            nullptr,    steps.limiting_place};
}

}  // namespace

Range range_of(const SampledField& sampled) {
    Range range;
    range.add_all(sampled.values);
    for (const std::vector<Pair>* points : {&sampled.profile, &sampled.exact_profile}) {
        for (const Pair& point : *points) {
            range.add(point.y);
        }
    }
    return range;
}

std::vector<Layer> layers_of(const Case& description, const FrameStore& frame_store, const Levels& levels) {
    std::vector<Layer> layers;
    if (!levels.frames.empty()) {
        layers.emplace_back(layer_of_frames(description, description.equation.info.level_name, levels.frames, 0)).bed =
            &levels.bed;
    }
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        layers.push_back(layer_of_frames(description, description.fields[field], frame_store.frames(), field));
    }
    for (std::size_t field = 0; field < frame_store.errors().size(); ++field) {
        const std::string& name = description.fields[field];
        const SampledField& errors = frame_store.errors()[field];
        const double size = range_of(errors).magnitude();
        const std::string title = "Error in " + name + moment_of(description, frame_store.frames().back());
        layers.push_back({name + "-error",
                          {{title, &errors, {name + " - exact", false, {-size, size}}}},
                          false,
                          Palette::signed_values});
    }
    if (frame_store.own_steps()) {
        layers.push_back(layer_of_steps(*frame_store.own_steps()));
    }
    return layers;
}

}  // namespace fluxmarch
