#include <fmt/format.h>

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

void read_probe(const Value& value, const Reading& reading) {
    const Box& box = reading.result.box;
    Point point{};
    int axis = 0;
    for (const Value& item : items_for_axes(value, box.dimension)) {
        point[axis++] = reading.formulas.number(item);
    }
    const std::optional<Index> cell = cell_holding(reading.result, point);
    if (!cell) {
        throw InputError(value.origin,
                         fmt::format("the probe at {} lies outside the mesh. Put it inside, between {} and {}",
                                     point_text(point, box.dimension), point_text(box.lower, box.dimension),
                                     point_text(box.upper, box.dimension)));
    }
    reading.result.output.probes.push_back(*cell);
}

void read_probes(const Value& value, const Reading& reading) {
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
        read_probe(probe, reading);
    }
}

}  // namespace

void read_output(const Value& table, const Reading& reading) {
    Section section =
        reading.section(table, {"every", "every_steps", "times", "formats", "probes", "checkpoint_every"});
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
        const std::array<bool*, 3> wanted{&output.vtk, &output.csv, &output.report};
        *wanted.data()[choice_of(format, {"vtk", "csv", "report"})] = true;
    }
    if (output.writes_fields() && section.has("probes")) {
        read_probes(*section.take("probes"), reading);
    }
    section.warn_of_idle_keys(output.writes_fields() ? "in a steady case" : "with formats = []", reading.warnings);
}

}  // namespace fluxmarch
