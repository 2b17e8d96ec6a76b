#include "host/report/history_figures.hpp"

#include <utility>

#include <fmt/format.h>

#include "host/march/growth_watch.hpp"
#include "host/plot/chart.hpp"

namespace fluxmarch {
namespace {

class HistoryPainter {
public:
    HistoryPainter(const Case& description, const std::vector<Sample>& history) : case_(description) {
        // Each frame has a sample, and there may be very many.
        const std::size_t stride = history.size() / 1000 + 1;
        for (std::size_t number = 0; number < history.size(); ++number) {
            if (number % stride == 0 || number + 1 == history.size()) {
                samples_.push_back(&history[number]);
            }
        }
    }

    Chart extrema(std::size_t field) const {
        const std::string& name = case_.fields[field];
        Chart chart = blank("Extrema of " + name, {name});
        add(chart, "max", [&](const Sample& sample) { return sample.fields[field].max; });
        add(chart, "min", [&](const Sample& sample) { return sample.fields[field].min; });
        return chart;
    }

    // Nothing, unless it changes by more than a linear axis can show.
    std::optional<Chart> magnitude(std::size_t field) const {
        Chart chart = blank("Largest magnitude of " + case_.fields[field], {"max |" + case_.fields[field] + "|", true});
        add(chart, "", [&](const Sample& sample) { return largest_magnitude(sample.fields[field]); });
        for (const Pair& point : chart.series.front().points) {
            chart.y.include(point.y);
        }
        return chart.y.range.high > 1e3 * chart.y.range.low ? std::optional(chart) : std::nullopt;
    }

    Chart total(std::size_t field) const {
        Chart chart = blank("Total of " + case_.total_name(field), {"total"});
        add(chart, "", [&](const Sample& sample) { return sample.fields[field].total; });
        Range totals;
        for (const Sample* sample : samples_) {
            totals.add(sample->fields[field].total);
        }
        // A total that is kept is a level line, and not its round-off under a microscope.
        if (const double size = largest_absolute_total(field); totals.span() < 1e-9 * size) {
            chart.y.range = {totals.low - 0.1 * size, totals.low + 0.1 * size};
        }
        return chart;
    }

    Chart probes(std::size_t field) const {
        constexpr std::size_t most_shown = 7;
        Chart chart = blank("Probes of " + case_.fields[field], {case_.fields[field]});
        for (std::size_t probe = 0; probe < std::min(case_.output.probes.size(), most_shown); ++probe) {
            const std::vector<PointStencil>& stencils = case_.output.probe_stencils;
            add(chart,
                point_text(stencils.empty() ? case_.centre(case_.output.probes[probe]) : stencils[probe].place,
                           case_.box.dimension),
                [&](const Sample& sample) { return sample.probes[probe * case_.fields.size() + field]; });
        }
        return chart;
    }

    // Those that carry most. Nothing if none carries more than round-off.
    std::optional<Chart> fluxes(std::size_t field) const {
        constexpr std::size_t most_shown = 7;
        const std::vector<std::size_t> patches = case_.open_boundaries();
        const auto rate_through = [&](std::size_t place) {
            return [entry = place * case_.fields.size() + field](const Sample& sample) {
                return sample.boundary_rates[entry];
            };
        };
        const double duration = case_.steady || samples_.empty() ? 0 : samples_.back()->time - samples_.front()->time;
        const double least_rate = duration > 0 ? 1e-15 * largest_absolute_total(field) / duration : 0;
        std::vector<std::pair<double, std::size_t>> sizes;
        for (std::size_t place = 0; place < patches.size(); ++place) {
            Range rates;
            std::for_each(samples_.begin(), samples_.end(),
                          [&](const Sample* sample) { rates.add(rate_through(place)(*sample)); });
            sizes.insert(sizes.end(), rates.magnitude() > least_rate ? 1 : 0, {-rates.magnitude(), place});
        }
        std::sort(sizes.begin(), sizes.end());
        sizes.resize(std::min(sizes.size(), most_shown));
        Chart chart =
            blank("Flux of " + case_.total_name(field) + " through the boundaries", {"outward, in unit time"});
        for (const auto& size : sizes) {
            add(chart, case_.boundaries[patches[size.second]].name, rate_through(size.second));
        }
        return sizes.empty() ? std::nullopt : std::optional(chart);
    }

    Chart residual() const {
        Chart chart = blank("Residual", {"residual over its first value", true});
        add(chart, "", [](const Sample& sample) { return sample.residual; });
        return chart;
    }

    Chart step_size() const {
        Chart chart = blank("Step size", {"dt", false, {0, 0}});
        // The mean since the sample before, since every sample may fall on a step that a frame cut short.
        const Sample* earlier = nullptr;
        add(chart, "", [&](const Sample& sample) {
            const Sample* const before = std::exchange(earlier, &sample);
            return before != nullptr ? (sample.time - before->time) / static_cast<double>(sample.step - before->step)
                                     : NAN;
        });
        return chart;
    }

private:
    double largest_absolute_total(std::size_t field) const {
        Range totals;
        for (const Sample* sample : samples_) {
            totals.add(sample->fields[field].absolute_total);
        }
        return totals.high;
    }

    Chart blank(const std::string& title, const Axis& y) const { return {title, {case_.steady ? "step" : "t"}, y}; }

    void add(Chart& chart, const std::string& label, const std::function<double(const Sample&)>& value) const {
        Series& series = chart.add(label, samples_.size() < 30 ? Mark::line_with_dots : Mark::line,
                                   static_cast<int>(chart.series.size()));
        for (const Sample* sample : samples_) {
            series.points.push_back({case_.steady ? static_cast<double>(sample->step) : sample->time, value(*sample)});
        }
    }

    const Case& case_;
    std::vector<const Sample*> samples_;
};

}  // namespace

void add_history_figures(const Case& description, const std::vector<Sample>& history, Report& report) {
    const HistoryPainter painter(description, history);
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        const std::string& name = description.fields[field];
        report.add_figure(name + "-extrema", picture_of(painter.extrema(field)));
        if (const std::optional<Chart> magnitude = painter.magnitude(field)) {
            report.add_figure(name + "-magnitude", picture_of(*magnitude));
        }
        report.add_figure(description.total_name(field) + "-total", picture_of(painter.total(field)));
        if (const std::optional<Chart> fluxes = painter.fluxes(field)) {
            report.add_figure(description.total_name(field) + "-flux", picture_of(*fluxes));
        }
        if (!description.output.probes.empty()) {
            report.add_figure(name + "-probes", picture_of(painter.probes(field)));
        }
    }
    report.add_figure(description.steady ? "residual" : "step",
                      picture_of(description.steady ? painter.residual() : painter.step_size()));
}

}  // namespace fluxmarch
