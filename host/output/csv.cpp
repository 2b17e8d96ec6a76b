#include "host/output/csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/problem/field_blocks.hpp"

namespace fluxmarch {

std::string csv_cell(const std::string& text) {
    std::string quoted;
    for (const char letter : text) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return text.find_first_of(",\"\r\n") == std::string::npos ? text : '"' + quoted + '"';
}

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
    text += description.steady ? ",residual" : "";
    for (const std::size_t patch : description.open_boundaries()) {
        for (std::size_t field = 0; field < description.fields.size(); ++field) {
            text += "," + csv_cell(description.total_name(field) + "_flux_" + description.boundaries[patch].name);
        }
    }
    file.write(text + "\n");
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
        for (const double rate : sample.boundary_rates) {
            fmt::format_to(fmt::appender(row), FMT_COMPILE(",{}"), rate);
        }
        row.push_back('\n');
        file.write(row.data(), row.size());
    }
}

void write_line_csv(WholeFile& file, const Case& description, const OutputLine& line, const LineFrames& frames) {
    file.write(fmt::format("time,distance,x,y,z,{}\n", fmt::join(description.fields, ",")));
    auto value = frames.values.begin();
    for (const double time : frames.times) {
        fmt::memory_buffer rows;
        for (const auto& [place, weights] : line.points) {
            const auto end = value + static_cast<Index>(description.fields.size());
            fmt::format_to(fmt::appender(rows), "{},{},{},{},{},{}\n", time, length(place - line.points.front().place),
                           place[0], place[1], place[2], fmt::join(value, end, ","));
            value = end;
        }
        file.write(rows.data(), rows.size());
    }
}

}  // namespace fluxmarch
