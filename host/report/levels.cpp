#include "host/report/levels.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/range.hpp"

namespace fluxmarch {
namespace {

// Of the deepest water in a frame. A film that a wave has left behind would hide the land.
constexpr double least_share_shown = 1e-3;

// It ends a little below the lowest point, so that a level bed shows too.
std::vector<Pair> outline_of(std::vector<Pair> bed, const std::vector<Pair>& surface) {
    Range heights;
    for (std::size_t point = 0; point < bed.size(); ++point) {
        heights.add(bed[point].y);
        heights.add(surface[point].y);
    }
    const double floor = heights.low - 0.05 * heights.span();
    bed.insert(bed.end(), {{bed.back().x, floor}, {bed.front().x, floor}});
    return bed;
}

}  // namespace

Levels levels_of(const Case& description, const FrameStore& frame_store) {
    const Expression& height = description.equation.data.front().expression;
    Levels levels;
    for (const Index cell : frame_store.slices().cells) {
        levels.bed.values.push_back(height({description.centre(cell)}));
    }
    for (const SampledFrame& frame : frame_store.frames()) {
        SampledField surface = frame.fields.front();
        for (std::vector<Pair>* const points : {&surface.profile, &surface.exact_profile}) {
            for (Pair& point : *points) {
                point.y += height({{{point.x, 0, 0}}});
            }
        }
        Range depths;
        depths.add_all(surface.values);
        std::transform(
            surface.values.begin(), surface.values.end(), levels.bed.values.begin(), surface.values.begin(),
            [&](double depth, double bed) { return depth > least_share_shown * depths.high ? depth + bed : NAN; });
        levels.frames.push_back({frame.time, {std::move(surface)}});
    }
    if (const std::vector<Pair>& surface = levels.frames.front().fields.front().profile; !surface.empty()) {
        std::vector<Pair> bed = surface;
        for (Pair& point : bed) {
            point.y = height({{{point.x, 0, 0}}});
        }
        levels.bed.profile = outline_of(std::move(bed), surface);
    }
    return levels;
}

}  // namespace fluxmarch
