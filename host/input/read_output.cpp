#include <fmt/format.h>

#include "host/data/stencils.hpp"
#include "host/domain/locate.hpp"
#include "host/input/table_readers.hpp"

namespace fluxmarch {
namespace {

constexpr Index most_cells_in_default_csv = 1'000'000;
constexpr std::size_t most_probes = 1'000;

void read_every(const Value& value, const Reading& reading) {
    const double every = reading.formulas.number(value, Sign::positive);
    const double frames = reading.result.time.end.value_or(0) / every;
    if (frames > most_frames) {
        throw InputError(value.origin, too_many_frames(frames));
    }
    reading.result.output.every = every;
}

void read_times(const Value& value, const Reading& reading) {
    const std::vector<Value> items = items_of(value);
    if (static_cast<Index>(items.size()) > most_frames) {
        throw InputError(value.origin, too_many_frames(static_cast<double>(items.size())));
    }
    std::vector<double>& times = reading.result.output.times;
    for (const Value& item : items) {
        times.push_back(reading.formulas.number(item, Sign::not_negative));
    }
    std::sort(times.begin(), times.end());
    if (const double end = reading.result.time.end.value_or(HUGE_VAL);
        !times.empty() && times.back() > end * (1 + 1e-14)) {
        reading.warnings.add(value.origin, fmt::format("the run ends at t = {:g}, so it has no frame at {:g}. Give a "
                                                       "later time.end, or take that time out",
                                                       end, times.back()));
    }
}

void read_frames(Section& section, const Reading& reading) {
    OutputSettings& output = reading.result.output;
    if (const Value* const times = section.take("times")) {
        read_times(*times, reading);
        output.frames_origin = times->origin;
    }
    if (const Value* const every = section.take("every")) {
        read_every(*every, reading);
        output.frames_origin = every->origin;
    }
    if (const Value* const every = section.take("every_steps")) {
        output.every_steps = reading.formulas.whole_number(*every, 1);
        output.frames_origin = every->origin;
    }
}

Index cell_of_point(const Point& point, const std::string& subject, const Origin& origin, const Case& description) {
    const std::optional<Index> cell = cell_holding(description, point);
    if (!cell) {
        refuse_outside(origin, subject, point, description.box);
    }
    return *cell;
}

void read_probes(const Value& value, bool interpolates, const Reading& reading) {
    OutputSettings& output = reading.result.output;
    List<Point> points;
    const std::vector<Value> probes = items_of(value);
    if (probes.size() > most_probes) {
        throw InputError(value.origin,
                         fmt::format("there are {} probes, and the limit is {}. Use frames to follow more",
                                     probes.size(), most_probes));
    }
    for (const Value& probe : probes) {
        if (probe.kind != Value::Kind::list && reading.result.box.dimension > 1) {
            throw InputError(probe.origin,
                             "each probe is a list of coordinates. Write them as [[0.5, 0.5], [0.2, 0.8]]");
        }
        output.probes.push_back(
            cell_of_point(points.emplace_back(read_point(probe, reading)), "the probe", probe.origin, reading.result));
    }
    output.probe_stencils =
        interpolates ? stencils_at(reading.result, reading.data.cells, points) : std::vector<PointStencil>{};
    // One that round-off puts just outside still has its cell.
    for (std::size_t probe = 0; probe < output.probe_stencils.size(); ++probe) {
        auto& weights = output.probe_stencils[probe].weights;
        weights.resize(std::max<std::size_t>(weights.size(), 1), {output.probes[probe], 1});
    }
}

void read_line(const Value& table, Value& record, const Reading& reading) {
    constexpr Index most_points = 10'000;
    if (table.kind != Value::Kind::table || toml_key(table.name) != table.name || table.name.size() > 64) {
        throw InputError(table.origin,
                         "a line needs a table of its own, whose name has only letters, digits, - and _. Write "
                         "[output.lines.NAME], and below it from, to and points");
    }
    Section section(table, {"from", "to", "points"}, table_in(record, table.name));
    const auto end_at = [&](const char* key) {
        const Point end = read_point(section.require(key, "[0, 0.5]"), reading);
        cell_of_point(end, "the end", section.origin(key), reading.result);
        return end;
    };
    const Point from = end_at("from");
    const Point to = end_at("to");
    const Index count = reading.formulas.whole_number(section.take_or("points", "101"), 2);
    if (count > most_points) {
        throw InputError(section.origin("points"),
                         fmt::format("this is {}, and the limit is {}. Give fewer", count, most_points));
    }
    List<Point> points = List<Point>::filled(count);
    for (Index point = 0; point < count; ++point) {
        for (int axis = 0; axis < 3; ++axis) {
            points[point][axis] =
                Box::between(from[axis], to[axis], static_cast<double>(point) / static_cast<double>(count - 1));
        }
    }
    reading.result.output.lines.push_back({table.name, stencils_at(reading.result, reading.data.cells, points)});
}

void read_lines(const Value& table, const Reading& reading) {
    constexpr std::size_t most_lines = 100;
    expect_table(table);
    if (table.items.size() > most_lines) {
        throw InputError(table.origin, fmt::format("there are {} lines, and the limit is {}. Use frames to see more",
                                                   table.items.size(), most_lines));
    }
    Value& record = *reading.record.find("lines");
    record.items.clear();
    for (const Value& entry : table.items) {
        read_line(entry, record, reading);
    }
}

void read_extras(const Value& list, const Reading& reading) {
    Case& result = reading.result;
    const Equation& equation = result.equation;
    for (const Value& item : items_of(list)) {
        const int choice = choice_of(item, Names(frame_extra_names.begin(), frame_extra_names.end()));
        const std::string name = frame_extra_names.data()[choice];
        const std::array exists{equation.info.flow == FlowKind::velocity || equation.has_velocity(),
                                equation.diffuses(), !reading.data.regions.empty()};
        if (!exists.data()[choice] || std::count(result.fields.begin(), result.fields.end(), name) > 0) {
            reading.warnings.add(list.origin, fmt::format("frames will not hold the {0}, since the case has {1}", name,
                                                          exists.data()[choice] ? "a field of that name" : "none"));
            continue;
        }
        result.output.extras.insert(static_cast<FrameExtra>(choice));
    }
    if (result.output.extras.count(FrameExtra::region) > 0) {
        result.region_numbers = region_numbers(reading);
    }
}

}  // namespace

void read_output(const Value& table, const Reading& reading) {
    Section section = reading.section(table, {"every", "every_steps", "times", "formats", "probes", "checkpoint_every",
                                              "interpolate_probes", "lines", "extras"});
    OutputSettings& output = reading.result.output;
    section.refuse_both("every", "every_steps");
    if (!reading.result.steady) {
        read_frames(section, reading);
    }
    if (const Value* const every = reading.result.steady ? nullptr : section.take("checkpoint_every")) {
        output.checkpoint_every = reading.formulas.number(*every, Sign::positive);
    }
    const bool is_small = reading.result.cell_count() <= most_cells_in_default_csv;
    for (const Value& format :
         items_of(section.take_or("formats", is_small ? "['vtk', 'csv', 'report']" : "['vtk', 'report']"))) {
        const std::array wanted{&output.vtk, &output.csv, &output.report, &output.png, &output.gif};
        *wanted.data()[choice_of(format, {"vtk", "csv", "report", "png", "gif"})] = true;
    }
    if (output.gif && !output.every && !output.every_steps && output.times.empty()) {
        reading.warnings.add(
            section.origin("formats"),
            reading.result.steady
                ? "a steady case has one frame, so its gif stands still. Use png"
                : "the gif has only the first and the last frame. Give output.every or output.every_steps for more");
    }
    if (output.writes_fields() && section.has("probes")) {
        read_probes(*section.take("probes"), section.is_set("interpolate_probes"), reading);
    } else if (output.writes_fields() && section.is_set("interpolate_probes")) {
        reading.warnings.add(section.origin("interpolate_probes"), "this key has no effect without probes");
    }
    if (output.writes_fields() && section.has("extras")) {
        read_extras(*section.take("extras"), reading);
    }
    if (output.writes_fields() && section.has("lines")) {
        read_lines(*section.take("lines"), reading);
    }
    section.warn_of_idle_keys(output.writes_fields() ? "in a steady case" : "with formats = []", reading.warnings);
}

}  // namespace fluxmarch
