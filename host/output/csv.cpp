#include "host/output/csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/problem/field_blocks.hpp"

namespace fluxmarch {

void write_cells_csv(WholeFile& file, const Case& description, Marcher& marcher) {
    file.write(fmt::format("x,y,z,volume,{}\n", fmt::join(description.fields, ",")));
    for_each_block(description.cell_count(), [&](Index first, Index count) {
        std::vector<std::vector<double>> fields;
        for (std::size_t field = 0; field < description.fields.size(); ++field) {
            fields.push_back(read_cells(marcher, field, first, count));
        }
        fmt::memory_buffer rows;
        for (Index row = 0; row < count; ++row) {
            const Point centre = description.centre(first + row);
            fmt::format_to(fmt::appender(rows), FMT_COMPILE("{},{},{},{}"), centre[0], centre[1], centre[2],
                           description.volume(first + row));
            for (const std::vector<double>& values : fields) {
                fmt::format_to(fmt::appender(rows), FMT_COMPILE(",{}"), values[static_cast<std::size_t>(row)]);
            }
            rows.push_back('\n');
        }
        file.write(rows.data(), rows.size());
    });
}

void write_history_csv(WholeFile& file, const Case& description, const std::vector<Sample>& samples) {
    std::string text = "step,time,dt";
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        text += fmt::format(",{0}_min,{0}_max,{1}_total", description.fields[field], description.total_name(field));
    }
    for (std::size_t probe = 1; probe <= description.output.probes.size(); ++probe) {
        for (const std::string& field : description.fields) {
            text += fmt::format(",{}_probe{}", field, probe);
        }
    }
    file.write(text + (description.steady ? ",residual\n" : "\n"));
    fmt::memory_buffer row;
    for (const Sample& sample : samples) {
        row.clear();
        fmt::format_to(fmt::appender(row), "{},{},{}", sample.step, sample.time, sample.dt);
        for (const FieldStatistics& field : sample.fields) {
            fmt::format_to(fmt::appender(row), ",{},{},{}", field.min, field.max, field.total);
        }
        for (const double value : sample.probes.numbers()) {
            fmt::format_to(fmt::appender(row), FMT_COMPILE(",{}"), value);
        }
        if (description.steady) {
            fmt::format_to(fmt::appender(row), ",{}", sample.residual);
        }
        row.push_back('\n');
        file.write(row.data(), row.size());
    }
}

}  // namespace fluxmarch
