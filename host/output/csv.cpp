#include "host/output/csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/problem/field_blocks.hpp"

namespace fluxmarch {

namespace {

void write_row(WholeFile& file, const std::vector<double>& values) {
    fmt::memory_buffer row;
    for (const double value : values) {
        fmt::format_to(fmt::appender(row), FMT_COMPILE("{},"), value);
    }
    row[row.size() - 1] = '\n';
    file.write(row.data(), row.size());
}

}  // namespace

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

Names history_columns(const Case& description) {
    Names names{"step", "time", "dt"};
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        names.insert(names.end(), {description.fields[field] + "_min", description.fields[field] + "_max",
                                   description.total_name(field) + "_total"});
    }
    for (std::size_t probe = 1; probe <= description.output.probes.size(); ++probe) {
        for (const std::string& field : description.fields) {
            names.push_back(fmt::format("{}_probe{}", field, probe));
        }
    }
    names.insert(names.end(), description.steady ? 1 : 0, "residual");
    for (const std::size_t patch : description.open_boundaries()) {
        for (std::size_t field = 0; field < description.fields.size(); ++field) {
            names.push_back(description.total_name(field) + "_flux_" + description.boundaries[patch].name);
        }
    }
    return names;
}

std::vector<double> history_row(const Case& description, const Sample& sample) {
    std::vector<double> row{static_cast<double>(sample.step), sample.time, sample.dt};
    for (const FieldStatistics& field : sample.fields) {
        row.insert(row.end(), {field.min, field.max, field.total});
    }
    const std::vector<double> probes = sample.probes.numbers();
    row.insert(row.end(), probes.begin(), probes.end());
    row.insert(row.end(), description.steady ? 1 : 0, sample.residual);
    row.insert(row.end(), sample.boundary_rates.begin(), sample.boundary_rates.end());
    return row;
}

void write_history_csv(WholeFile& file, const Case& description, const std::vector<Sample>& samples) {
    Names header = history_columns(description);
    std::transform(header.begin(), header.end(), header.begin(), csv_cell);
    file.write(fmt::format("{}\n", fmt::join(header, ",")));
    for (const Sample& sample : samples) {
        write_row(file, history_row(description, sample));
    }
}

void write_array_csv(WholeFile& file, const std::string& name, const GivenArray& array) {
    const auto& [x, y, z] = array.coordinates;
    Names header;
    std::vector<const std::vector<double>*> columns;
    for (const auto& [title, column] :
         {std::pair{"t", &array.times}, {"x", &x}, {"y", &y}, {"z", &z}, {name.c_str(), &array.values}}) {
        if (!column->empty()) {
            header.emplace_back(title);
            columns.push_back(column);
        }
    }
    file.write(fmt::format("{}\n", fmt::join(header, ",")));
    std::vector<double> row(columns.size());
    for (std::size_t number = 0; number < array.values.size(); ++number) {
        std::transform(columns.begin(), columns.end(), row.begin(),
                       [&](const std::vector<double>* column) { return (*column)[number]; });
        write_row(file, row);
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
