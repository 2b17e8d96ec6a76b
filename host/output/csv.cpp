#include "host/output/csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include "host/march/field_blocks.hpp"
#include "host/output/whole_file.hpp"

namespace fluxmarch {

void write_cells_csv(const std::filesystem::path& path, const Case& description, Marcher& marcher) {
    WholeFile file(path);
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
    file.finish();
}

void write_history_csv(const std::filesystem::path& path, const Case& description, const std::vector<Sample>& samples) {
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
    for (const Sample& sample : samples) {
        text += fmt::format("\n{},{},{}", sample.step, sample.time, sample.dt);
        for (const FieldStatistics& field : sample.fields) {
            text += fmt::format(",{},{},{}", field.min, field.max, field.total);
        }
        for (const double value : sample.probes) {
            text += fmt::format(",{}", value);
        }
        text += description.steady ? fmt::format(",{}", sample.residual) : "";
    }
    write_whole_file(path, text + "\n");
}

}  // namespace fluxmarch
