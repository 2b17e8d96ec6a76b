#include "host/report/line_store.hpp"

#include <fmt/format.h>

#include "host/plot/chart.hpp"
#include "host/problem/observations.hpp"

namespace fluxmarch {

void LineStore::add_frame(Marcher& marcher, double time) {
    for (std::size_t line = 0; line < lines_.size(); ++line) {
        const std::vector<double> values = read_points(case_, case_.output.lines[line].points, marcher);
        lines_[line].times.push_back(time);
        lines_[line].values.insert(lines_[line].values.end(), values.begin(), values.end());
    }
}

void LineStore::keep(Archive& archive) {
    for (std::size_t line = 0; line < lines_.size(); ++line) {
        const auto& [name, points] = case_.output.lines[line];
        const std::string prefix = "lines/" + name;
        std::vector<double> course{static_cast<double>(points.size())};
        for (const Point& end : {points.front().place, points.back().place}) {
            course.insert(course.end(), end.items, end.items + 3);
        }
        if (!archive.is_loading) {
            archive.columns[prefix + "/course"] = course;
        }
        if (archive.has(prefix + "/course") && archive.columns[prefix + "/course"] == course) {
            archive(prefix + "/times", lines_[line].times);
            archive(prefix + "/values", lines_[line].values);
        }
    }
}

void LineStore::add_figures(Report& report) const {
    constexpr std::size_t most_curves = 6;
    const std::size_t fields = case_.fields.size();
    for (std::size_t entry = 0; entry < lines_.size() * fields; ++entry) {
        const auto& [name, points] = case_.output.lines[entry / fields];
        const auto& [times, values] = lines_[entry / fields];
        const std::string& field = case_.fields[entry % fields];
        Chart chart{fmt::format("{} along {}", field, name),
                    {"distance from " + point_text(points.front().place, case_.box.dimension)},
                    {field}};
        const std::size_t curves = std::min(times.size(), most_curves);
        for (std::size_t curve = 0; curve < curves; ++curve) {
            const std::size_t frame = curves > 1 ? curve * (times.size() - 1) / (curves - 1) : 0;
            Series& series = chart.add(case_.steady ? "" : fmt::format("t = {:.4g}", times[frame]), Mark::line,
                                       static_cast<int>(curve));
            for (std::size_t point = 0; point < points.size(); ++point) {
                series.points.push_back({length(points[point].place - points.front().place),
                                         values[(frame * points.size() + point) * fields + entry % fields]});
            }
        }
        report.add_figure(fmt::format("line-{}-{}", name, field), picture_of(chart));
    }
}

}  // namespace fluxmarch
