#include "host/report/field_figures.hpp"

#include <fmt/format.h>

#include "host/plot/colour_map.hpp"
#include "host/report/levels.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t most_bytes_of_frames = 7'000'000;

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

class FieldPainter {
public:
    FieldPainter(const Case& description, const FrameStore& frame_store)
        : case_(description), frame_store_(frame_store) {}

    std::vector<Figure> frames() const {
        std::vector<Figure> figures;
        if (!case_.equation.info.level_name.empty()) {
            figures.push_back(surface());
        }
        for (std::size_t field = 0; field < case_.fields.size(); ++field) {
            const std::string& name = case_.fields[field];
            const std::vector<Range> scales = scales_of(frame_store_.frames(), field);
            for (std::size_t view = 0; view < view_count(); ++view) {
                Figure& figure = figures.emplace_back(Figure{name + suffix_of(view), {}});
                auto scale = scales.begin();
                for (const SampledFrame& frame : frame_store_.frames()) {
                    figure.pictures.push_back(paint(frame.fields[field], view, name + moment(frame),
                                                    {name, false, *scale++}, Palette::sequential));
                }
            }
        }
        return figures;
    }

    void add_errors(Report& report) const {
        for (std::size_t field = 0; field < frame_store_.errors().size(); ++field) {
            const std::string& name = case_.fields[field];
            const SampledField& sampled = frame_store_.errors()[field];
            const double size = range_of(sampled).magnitude();
            for (std::size_t view = 0; view < view_count(); ++view) {
                report.add_figure(name + "-error" + suffix_of(view),
                                  paint(sampled, view, "Error in " + name + moment(frame_store_.frames().back()),
                                        {name + " - exact", false, {-size, size}}, Palette::signed_values));
            }
        }
    }

    void add_own_steps(const OwnSteps& steps, Report& report) const {
        Axis scale{"over the shortest", false, range_of(steps.ratios)};
        scale.is_logarithmic = scale.range.high > 10;
        scale.include(1);
        scale.include(2);
        for (std::size_t view = 0; view < view_count(); ++view) {
            report.add_figure("own-step" + suffix_of(view), paint(steps.ratios, view, "Each cell's own step", scale,
                                                                  Palette::sequential, {}, steps.limiting_place));
        }
    }

private:
    // The first field on top of its bed.
    Figure surface() const {
        const std::string& name = case_.equation.info.level_name;
        const Levels levels = levels_of(case_, frame_store_);
        const std::vector<Range> scales = scales_of(levels.frames, 0);
        Figure figure{name, {}};
        auto scale = scales.begin();
        for (const SampledFrame& frame : levels.frames) {
            figure.pictures.push_back(paint(frame.fields.front(), 0, name + moment(frame), {name, false, *scale++},
                                            Palette::sequential, levels.bed));
        }
        return figure;
    }

    std::size_t view_count() const { return std::max<std::size_t>(frame_store_.slices().planes.size(), 1); }
    std::string moment(const SampledFrame& frame) const {
        return case_.steady ? "" : fmt::format(" at t = {:g}", frame.time);
    }

    std::string suffix_of(std::size_t view) const {
        if (case_.box.dimension < 3) {
            return "";
        }
        const Slice& slice = frame_store_.slices().planes[view];
        return {'-', axis_name(slice.across), axis_name(slice.up)};
    }

    std::string paint(const SampledField& sampled, std::size_t view, const std::string& title, const Axis& scale,
                      Palette palette, const SampledField& bed = {},
                      const std::optional<Point>& limiting_place = {}) const {
        const Box& bounds = case_.box.dimension == 1 ? case_.box : frame_store_.slices().bounds;
        const auto axis_of = [&](int axis) {
            return Axis{{axis_name(axis)}, false, {bounds.lower[axis], bounds.upper[axis]}};
        };
        if (bounds.dimension == 1) {
            Chart chart{title, axis_of(0), scale};
            const bool has_exact = !sampled.exact_profile.empty();
            const bool has_bed = !bed.profile.empty();
            chart.add(has_bed ? case_.equation.info.data.front().name : "", Mark::area, guide_colour).points =
                bed.profile;
            chart
                .add(has_exact ? "computed" : (has_bed ? scale.label : ""),
                     sampled.profile.size() <= 64 ? Mark::line_with_dots : Mark::line, 0)
                .points = sampled.profile;
            chart.add(has_exact ? "exact" : "", Mark::dashes, 1).points = sampled.exact_profile;
            if (limiting_place) {
                chart.add_vertical("limiting cell", 1, (*limiting_place)[0]);
            }
            return svg_of(chart);
        }
        const Slice& slice = frame_store_.slices().planes[view];
        const bool is_solid = bounds.dimension == 3;
        ColourMap map{title + (is_solid ? fmt::format(", {} = {:g}", axis_name(slice.normal()), slice.position) : ""),
                      axis_of(slice.across),
                      axis_of(slice.up),
                      scale,
                      palette,
                      is_solid ? 200.0 : 380.0,
                      slice.columns,
                      {}};
        if (limiting_place) {
            map.ringed = {(*limiting_place)[slice.across], (*limiting_place)[slice.up]};
        }
        map.values.reserve(slice.pixels.size());
        for (const Id place : slice.pixels) {
            map.values.push_back(place == no_id ? NAN : sampled.values.data()[place]);
            if (!bed.values.empty()) {
                map.ground.push_back(place == no_id ? NAN : bed.values.data()[place]);
            }
        }
        return svg_of(map);
    }

    const Case& case_;
    const FrameStore& frame_store_;
};

std::size_t bytes_of(const std::vector<Figure>& figures) {
    std::size_t bytes = 0;
    for (const Figure& figure : figures) {
        for (const std::string& picture : figure.pictures) {
            bytes += picture.size();
        }
    }
    return bytes;
}

}  // namespace

void add_field_figures(const Case& description, FrameStore& frame_store, Report& report) {
    if (frame_store.frames().empty()) {
        return;
    }
    const FieldPainter painter(description, frame_store);
    report.figures = painter.frames();
    while (bytes_of(report.figures) > most_bytes_of_frames && frame_store.frames().size() > 2) {
        frame_store.thin();
        report.figures = painter.frames();
    }
    for (const SampledFrame& frame : frame_store.frames()) {
        report.frame_labels.push_back(fmt::format("t = {:g}", frame.time));
    }
    painter.add_errors(report);
    if (frame_store.own_steps()) {
        painter.add_own_steps(*frame_store.own_steps(), report);
    }
    if (static_cast<Index>(frame_store.frames().size()) < frame_store.frames_seen()) {
        report.summary.say(fmt::format("The slider plays {} of the {} frames.", frame_store.frames().size(),
                                       frame_store.frames_seen()));
    }
    if (description.box.dimension == 2 &&
        frame_store.slices().cells.count() < 0.9 * static_cast<double>(description.cell_count())) {
        report.summary.say("Some cells are smaller than a pixel. Each pixel shows the cell at its centre.");
    }
}

}  // namespace fluxmarch
