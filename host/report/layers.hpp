// The quantities that the pictures of a run show over its mesh.
#pragma once

#include "host/report/frame_store.hpp"
#include "host/report/levels.hpp"

namespace fluxmarch {

struct Layer {
    struct Take {
        std::string title;
        const SampledField* sampled;
        Axis scale;
    };

    // Of its figure.
    std::string name;
    // One for each frame, or only one if it belongs to no time of the slider.
    std::vector<Take> takes{};
    bool has_frames = false;
    Palette palette = Palette::sequential;
    // It shows where the quantity has no value.
    const SampledField* bed = nullptr;
    std::optional<Point> limiting_place{};
};

// They point into the store, and into the levels, which are empty unless the law has any.
std::vector<Layer> layers_of(const Case& description, const FrameStore& frame_store, const Levels& levels);

Range range_of(const SampledField& sampled);

}  // namespace fluxmarch
