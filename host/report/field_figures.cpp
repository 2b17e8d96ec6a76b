#include "host/report/field_figures.hpp"

#include <fmt/format.h>

#include "host/plot/colour_map.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t most_bytes_of_frames = 7'000'000;

Range range_of(const Shot& shot) {
    Range range;
    range.add_all(shot.values);
    for (const std::vector<Pair>* points : {&shot.profile, &shot.exact_profile}) {
        for (const Pair& point : *points) {
            range.add(point.y);
        }
    }
    return range;
}

// One scale for all frames, unless that would flatten some: in a field that blows up, or dies away.
std::vector<Range> scales_of(const std::vector<Take>& takes, std::size_t field) {
    std::vector<Range> own;
    Range common;
    for (const Take& take : takes) {
        own.push_back(range_of(take.fields[field]));
        common.add_all(std::array{own.back().low, own.back().high});
    }
    const auto is_flattened = [&](const Range& range) {
        return range.span() > 1e-11 * range.magnitude() && range.span() < 0.1 * common.span();
    };
    return std::any_of(own.begin(), own.end(), is_flattened) ? own : std::vector<Range>(takes.size(), common);
}

class FieldPainter {
public:
    FieldPainter(const Case& description, const Film& film) : case_(description), film_(film) {}

    std::vector<Figure> frames() const {
        std::vector<Figure> figures;
        for (std::size_t field = 0; field < case_.fields.size(); ++field) {
            const std::string& name = case_.fields[field];
            const std::vector<Range> scales = scales_of(film_.takes(), field);
            for (std::size_t view = 0; view < view_count(); ++view) {
                Figure& figure = figures.emplace_back(Figure{name + suffix_of(view), {}});
                auto scale = scales.begin();
                for (const Take& take : film_.takes()) {
                    figure.pictures.push_back(paint(take.fields[field], view, name + moment(take),
                                                    {name, false, *scale++}, Palette::sequential));
                }
            }
        }
        return figures;
    }

    void add_errors(Report& report) const {
        for (std::size_t field = 0; field < film_.errors().size(); ++field) {
            const std::string& name = case_.fields[field];
            const Shot& shot = film_.errors()[field];
            const double size = range_of(shot).magnitude();
            for (std::size_t view = 0; view < view_count(); ++view) {
                report.add_figure(name + "-error" + suffix_of(view),
                                  paint(shot, view, "Error in " + name + moment(film_.takes().back()),
                                        {name + " - exact", false, {-size, size}}, Palette::signed_values));
            }
        }
    }

private:
    std::size_t view_count() const { return std::max<std::size_t>(film_.slices().planes.size(), 1); }
    std::string moment(const Take& take) const { return case_.steady ? "" : fmt::format(" at t = {:g}", take.time); }

    std::string suffix_of(std::size_t view) const {
        if (case_.box.dimension < 3) {
            return "";
        }
        const Slice& slice = film_.slices().planes[view];
        return {'-', axis_name(slice.across), axis_name(slice.up)};
    }

    std::string paint(const Shot& shot, std::size_t view, const std::string& title, const Axis& scale,
                      Palette palette) const {
        const Box& bounds = case_.box.dimension == 1 ? case_.box : film_.slices().bounds;
        const auto axis_of = [&](int axis) {
            return Axis{{axis_name(axis)}, false, {bounds.lower[axis], bounds.upper[axis]}};
        };
        if (bounds.dimension == 1) {
            Chart chart{title, axis_of(0), scale};
            const bool has_exact = !shot.exact_profile.empty();
            chart.add(has_exact ? "computed" : "", shot.profile.size() <= 64 ? Mark::line_with_dots : Mark::line, 0)
                .points = shot.profile;
            chart.add(has_exact ? "exact" : "", Mark::dashes, 1).points = shot.exact_profile;
            return svg_of(chart);
        }
        const Slice& slice = film_.slices().planes[view];
        const bool is_solid = bounds.dimension == 3;
        ColourMap map{title + (is_solid ? fmt::format(", {} = {:g}", axis_name(slice.normal()), slice.position) : ""),
                      axis_of(slice.across),
                      axis_of(slice.up),
                      scale,
                      palette,
                      is_solid ? 200.0 : 380.0,
                      slice.columns,
                      {}};
        map.values.reserve(slice.pixels.size());
        for (const Id place : slice.pixels) {
            map.values.push_back(place == no_id ? NAN : shot.values.data()[place]);
        }
        return svg_of(map);
    }

    const Case& case_;
    const Film& film_;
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

void add_field_figures(const Case& description, Film& film, Report& report) {
    if (film.takes().empty()) {
        return;
    }
    const FieldPainter painter(description, film);
    report.figures = painter.frames();
    while (bytes_of(report.figures) > most_bytes_of_frames && film.takes().size() > 2) {
        film.thin();
        report.figures = painter.frames();
    }
    for (const Take& take : film.takes()) {
        report.frame_labels.push_back(fmt::format("t = {:g}", take.time));
    }
    painter.add_errors(report);
    if (static_cast<Index>(film.takes().size()) < film.frames_seen()) {
        report.summary.say(
            fmt::format("The slider plays {} of the {} frames.", film.takes().size(), film.frames_seen()));
    }
    if (description.box.dimension == 2 &&
        film.slices().cells.count() < 0.9 * static_cast<double>(description.cell_count())) {
        report.summary.say("Some cells are smaller than a pixel. Each pixel shows the cell at its centre.");
    }
}

}  // namespace fluxmarch
