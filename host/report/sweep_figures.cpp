#include <fmt/format.h>

#include "host/plot/bars.hpp"
#include "host/report/sweep.hpp"

namespace fluxmarch {
namespace {

// NaN for a run that has none.
using ResultOfRun = std::function<double(const SweptRun&)>;

int colour_among(std::size_t number, std::size_t count) {
    return count <= distinct_colours ? static_cast<int>(number)
                                     : ordered_colour(static_cast<double>(number) / static_cast<double>(count - 1));
}

// The exact solutions of two runs may lie on two meshes.
bool is_same_curve(const std::vector<Pair>& one, const std::vector<Pair>& other) {
    Range range;
    double gap = 0;
    for (const Pair& point : one) {
        const auto near = std::lower_bound(other.begin(), other.end() - 1, point.x,
                                           [](const Pair& own, double x) { return own.x < x; });
        range.add(point.y);
        gap += std::abs(near->y - point.y) / static_cast<double>(one.size());
    }
    return gap <=
           range.span() *
               (one.size() == other.size() ? 1e-9 : 4.0 / static_cast<double>(std::min(one.size(), other.size())));
}

Chart profile_chart(const Sweep& sweep, const std::string& field, bool leads) {
    constexpr std::size_t most_labels = 24;
    Names keys;
    std::transform(sweep.variations.begin(), sweep.variations.end(), std::back_inserter(keys),
                   std::mem_fn(&Variation::key));
    Chart chart{fmt::format("{} at the end, by {}", field, list_of(keys, "and")),
                {"x"},
                {field},
                {},
                false,
                leads ? wide_frame : usual_frame};
    std::vector<const SweptRun*> sound;
    std::vector<std::vector<Pair>> exact;
    for (const SweptRun& run : sweep.runs) {
        const std::optional<std::size_t> place = run.find(field);
        if (!place || run.profiles.empty()) {
            continue;
        }
        if (run.is_done() && !run.is_unstable) {
            sound.push_back(&run);
        } else {
            chart
                .add(chart.series.size() < most_labels / 2
                         ? fmt::format("{} ({})", sweep.label_of(run, false), run.verdict())
                         : "",
                     Mark::faint_line, 1 + static_cast<int>(chart.series.size()) % (distinct_colours - 2))
                .points = run.profiles[*place].profile;
        }
        if (const std::vector<Pair>& own = run.profiles[*place].exact_profile; run.is_done() && !own.empty()) {
            const auto known = std::find_if(exact.begin(), exact.end(),
                                            [&](const std::vector<Pair>& other) { return is_same_curve(own, other); });
            std::vector<Pair>& kept = known != exact.end() ? *known : exact.emplace_back();
            kept = own.size() > kept.size() ? own : kept;
        }
    }
    for (std::size_t number = 0; number < sound.size(); ++number) {
        const SweptRun& run = *sound[number];
        chart
            .add(number % (sound.size() / most_labels + 1) == 0 ? sweep.label_of(run, false) : "", Mark::line,
                 colour_among(number, sound.size()))
            .points = run.profiles[*run.find(field)].profile;
    }
    for (const std::vector<Pair>& curve : exact) {
        chart.add(&curve == &exact.front() ? "exact" : "", Mark::dashes, distinct_colours - 1).points = curve;
    }
    return chart;
}

class ResultPainter {
public:
    // The parameter is the key with the most values, of those that have only numbers.
    explicit ResultPainter(const Sweep& sweep) : sweep_(sweep) {
        for (std::size_t key = 0; key < sweep.variations.size(); ++key) {
            if (std::vector<double> numbers = sweep.variations[key].numbers();
                numbers.size() > std::max<std::size_t>(numbers_.size(), 1)) {
                key_ = key;
                numbers_ = std::move(numbers);
            }
        }
    }

    void add(const std::string& name, const std::string& quantity, const ResultOfRun& result, Report& report) const {
        if (std::any_of(sweep_.runs.begin(), sweep_.runs.end(),
                        [&](const SweptRun& run) { return run.is_done() && std::isfinite(result(run)); })) {
            report.add_figure(name, numbers_.empty() ? bars(quantity, result) : picture_of(chart(quantity, result)));
        }
    }

private:
    // A logarithm, if the values are positive and far apart.
    static Axis axis_for(const std::string& label, const Range& range, double least_ratio) {
        return {label, range.low > 0 && range.high > least_ratio * range.low};
    }

    Picture bars(const std::string& quantity, const ResultOfRun& result) const {
        std::vector<Bar> bars;
        for (const SweptRun& run : sweep_.runs) {
            const bool is_sound = run.is_done() && !run.is_unstable;
            bars.push_back({sweep_.label_of(run, false), is_sound ? result(run) : NAN,
                            is_sound ? fmt::format("{:.4g}", result(run)) : run.verdict()});
        }
        return picture_of_bars(quantity, quantity, bars);
    }

    Chart chart(const std::string& quantity, const ResultOfRun& result) const {
        const std::string& key = sweep_.variations[key_].key;
        Range parameters;
        parameters.add_all(numbers_);
        Range results;
        std::vector<Series> curves;
        Series unstable{"unstable", Mark::crosses, 1};
        for (const SweptRun& run : sweep_.runs) {
            const std::string label = sweep_.label_of(run, false, key_);
            const auto found =
                std::find_if(curves.begin(), curves.end(), [&](const Series& own) { return own.label == label; });
            const Pair point{numbers_[run.choices[key_]], run.is_done() ? result(run) : NAN};
            (found != curves.end() ? *found : curves.emplace_back(Series{label, Mark::line_with_dots}))
                .points.push_back(point);
            unstable.points.insert(unstable.points.end(), run.is_unstable && run.is_done() ? 1 : 0, point);
            // An error of round-off, or of 0, must not squeeze all others.
            results.add(point.y == 0 ? NAN : point.y);
        }
        Chart chart{fmt::format("{} against {}", quantity, key), axis_for(key, parameters, 7.9),
                    axis_for(quantity, results, 50)};
        // Even steps of the parameter stay even.
        const double first_gap = numbers_[1] - numbers_[0];
        chart.x.is_logarithmic = chart.x.is_logarithmic && std::abs(numbers_.back() - numbers_.end()[-2] - first_gap) >
                                                               1e-6 * std::abs(first_gap);
        chart.x.range = parameters;
        for (Series& curve : curves) {
            std::stable_sort(curve.points.begin(), curve.points.end(),
                             [](const Pair& one, const Pair& other) { return one.x < other.x; });
            curve.colour = colour_among(chart.series.size(), curves.size());
            chart.series.push_back(curve);
        }
        chart.series.insert(chart.series.end(), unstable.points.empty() ? 0 : 1, unstable);
        mark_runs(chart, "diverged", 1, std::mem_fn(&SweptRun::has_diverged));
        if (chart.y.is_logarithmic) {
            mark_runs(chart, "exactly 0", guide_colour,
                      [&](const SweptRun& run) { return run.is_done() && result(run) == 0; });
        }
        return chart;
    }

    // For runs that have no point on the chart.
    void mark_runs(Chart& chart, const std::string& label, int colour,
                   const std::function<bool(const SweptRun&)>& is_marked) const {
        std::set<double> places;
        for (const SweptRun& run : sweep_.runs) {
            if (is_marked(run) && places.insert(numbers_[run.choices[key_]]).second) {
                chart.add_vertical(places.size() == 1 ? label : "", colour, numbers_[run.choices[key_]]);
            }
        }
    }

    const Sweep& sweep_;
    std::size_t key_ = 0;
    // Empty if no key has only numbers.
    std::vector<double> numbers_;
};

}  // namespace

void add_sweep_figures(const Sweep& sweep, Report& report) {
    const Names fields = sweep.fields();
    const bool has_profiles =
        std::any_of(sweep.runs.begin(), sweep.runs.end(), [](const SweptRun& run) { return !run.profiles.empty(); });
    for (auto field = fields.begin(); field != fields.end() && has_profiles; ++field) {
        report.add_figure(*field, picture_of(profile_chart(sweep, *field, field == fields.begin())));
    }
    const ResultPainter painter(sweep);
    for (const std::string& field : fields) {
        const auto add = [&](const char* suffix, const std::string& quantity,
                             const std::function<double(const FieldResult&)>& value) {
            painter.add(
                field + suffix, quantity,
                [&](const SweptRun& run) {
                    const std::optional<std::size_t> place = run.find(field);
                    return place ? value(run.result.fields[*place]) : NAN;
                },
                report);
        };
        add("-error", "L1 error in " + field, [](const FieldResult& own) { return own.errors ? own.errors->l1 : NAN; });
        add("-max", "max " + field, [](const FieldResult& own) { return own.statistics.max; });
        add("-min", "min " + field, [](const FieldResult& own) { return own.statistics.min; });
        const auto owner = std::find_if(sweep.runs.begin(), sweep.runs.end(),
                                        [&](const SweptRun& run) { return run.find(field).has_value(); });
        add("-total", "total " + owner->totals[*owner->find(field)],
            [](const FieldResult& own) { return own.statistics.total; });
    }
    painter.add(
        "steps", "steps", [](const SweptRun& run) { return static_cast<double>(run.result.clock.steps); }, report);
}

}  // namespace fluxmarch
