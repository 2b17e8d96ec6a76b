// Writes the counts as JSON, and as a table.
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <fstream>

#include "runtime.hpp"

namespace ptxsim {
namespace {

constexpr std::array class_names{
    "fp64",   "fp64_div_sqrt", "fp32",     "fp32_div_special", "integer",      "int32_div", "int64_div", "select",
    "move",   "parameter",     "constant", "global_load",      "global_store", "atomic",    "local",     "shared",
    "branch", "warp",          "barrier"};
static_assert(class_names.size() == static_cast<std::size_t>(Class::uncounted));

// The last of each array is the sum of the others.
struct Row {
    using Counts = std::array<u64, class_names.size() + 1>;

    const Kernel* kernel;
    Counts warps{};
    Counts lanes{};
};

std::vector<Row> busiest_first() {
    std::vector<Row> rows;
    for (const Kernel& kernel : runtime().kernels) {
        Row row{&kernel};
        for (const Instruction& instruction : kernel.code) {
            if (instruction.counted_as != Class::uncounted) {
                for (const std::size_t index : {static_cast<std::size_t>(instruction.counted_as), class_names.size()}) {
                    row.warps[index] += instruction.warps;
                    row.lanes[index] += instruction.lanes;
                }
            }
        }
        if (kernel.traffic.launches > 0) {
            rows.push_back(row);
        }
    }
    std::stable_sort(rows.begin(), rows.end(),
                     [](const Row& a, const Row& b) { return a.warps.back() > b.warps.back(); });
    return rows;
}

double ratio(u64 part, u64 whole) { return static_cast<double>(part) / static_cast<double>(std::max<u64>(whole, 1)); }

double active_share(const Row& row) { return ratio(row.lanes.back(), warp_size * row.warps.back()); }

double occupancy(const Kernel& kernel) {
    return ratio(blocks_per_multiprocessor(kernel, kernel.last_block_size, kernel.last_dynamic_shared) *
                     round_up(kernel.last_block_size, warp_size),
                 device::threads_per_multiprocessor);
}

std::string fields(const std::vector<std::pair<const char*, u64>>& values) {
    std::string text;
    for (const auto& [name, value] : values) {
        text += format("%s\"%s\": %lu", text.empty() ? "" : ", ", name, value);
    }
    return text;
}

std::string by_class(const Row::Counts& counts) {
    std::vector<std::pair<const char*, u64>> values{{"all", counts.back()}};
    for (std::size_t index = 0; index < class_names.size(); ++index) {
        values.emplace_back(class_names[index], counts[index]);
    }
    return "{" + fields(values) + "}";
}

std::string kernel_json(const Row& row) {
    const Kernel& kernel = *row.kernel;
    const Traffic& traffic = kernel.traffic;
    return format("    {\"name\": \"%s\",\n     \"symbol\": \"%s\",\n     ", short_name(kernel.symbol, 400).c_str(),
                  kernel.symbol.c_str()) +
           fields({{"launches", traffic.launches},
                   {"blocks", traffic.blocks},
                   {"threads", traffic.threads},
                   {"block_size", kernel.last_block_size},
                   {"registers", kernel.resources.registers},
                   {"stack_bytes", kernel.resources.stack_bytes},
                   {"parameter_bytes", kernel.parameter_bytes},
                   {"block_shared_bytes", kernel.static_shared + kernel.last_dynamic_shared}}) +
           format(",\n     \"occupancy\": %.4f, \"active_lane_share\": %.4f,", occupancy(kernel), active_share(row)) +
           "\n     \"warp_instructions\": " + by_class(row.warps) +
           ",\n     \"thread_instructions\": " + by_class(row.lanes) + ",\n     " +
           fields({{"global_bytes", traffic.global_bytes},
                   {"load_sectors", traffic.load_sectors},
                   {"store_sectors", traffic.store_sectors},
                   {"distinct_sectors", traffic.distinct},
                   {"distinct_sectors_read", traffic.distinct_read},
                   {"distinct_sectors_written", traffic.distinct_written},
                   {"local_bytes", traffic.local_bytes},
                   {"shared_bytes", traffic.shared_bytes},
                   {"shared_passes", traffic.shared_passes},
                   {"uninitialised_reads", traffic.uninitialised_reads},
                   {"races", traffic.races}}) +
           "}";
}

std::string run_fields(const std::vector<Row>& rows) {
    const Totals& totals = runtime().totals;
    u64 launches = 0;
    for (const Row& row : rows) {
        launches += row.kernel->traffic.launches;
    }
    return fields({{"device", runtime().device},
                   {"launches", launches},
                   {"graph_launches", totals.graph_launches},
                   {"jobs_of_graphs", totals.jobs_of_graphs},
                   {"synchronisations", totals.synchronisations},
                   {"waits", totals.waits},
                   {"copies_to_device", totals.to_device.count},
                   {"bytes_to_device", totals.to_device.bytes},
                   {"copies_to_host", totals.to_host.count},
                   {"bytes_to_host", totals.to_host.bytes},
                   {"copies_on_device", totals.on_device.count},
                   {"bytes_on_device", totals.on_device.bytes},
                   {"fills", totals.fills.count},
                   {"bytes_filled", totals.fills.bytes},
                   {"allocations", totals.allocations.count},
                   {"bytes_allocated", totals.allocations.bytes},
                   {"frees", totals.frees},
                   {"peak_bytes", totals.peak_bytes}});
}

void write_json(std::string path, const std::vector<Row>& rows) {
    if (const std::size_t mark = path.find("%p"); mark != std::string::npos) {
        path.replace(mark, 2, std::to_string(getpid()));
    }
    std::ofstream file(path);
    file << "{\n  \"run\": {" << run_fields(rows) << "},\n  \"kernels\": [";
    for (const Row& row : rows) {
        file << (&row == rows.data() ? "\n" : ",\n") << kernel_json(row);
    }
    if (!(file << "\n  ]\n}\n").flush()) {
        fail("cannot write " + path);
    }
}

void write_profile(const std::string& path, const std::vector<Row>& rows) {
    std::ofstream file(path);
    for (const Row& row : rows) {
        file << short_name(row.kernel->symbol, 400) << '\n';
        for (const Instruction& instruction : row.kernel->code) {
            if (instruction.lanes > 0 && instruction.counted_as != Class::uncounted) {
                file << instruction.lanes << '\t' << instruction.text << '\n';
            }
        }
    }
    if (!file.flush()) {
        fail("cannot write " + path);
    }
}

void print_table(const std::vector<Row>& rows) {
    std::fflush(stdout);
    std::fprintf(stderr, "\n%45s-------------- for each thread --------------\n", "");
    std::fprintf(stderr,
                 "launches     threads  block  regs  occ. lanes   instr    fp64  sectors distinct  local B  kernel\n");
    for (const Row& row : rows) {
        const Kernel& kernel = *row.kernel;
        const Traffic& traffic = kernel.traffic;
        const auto each = [&](u64 count) { return ratio(count, traffic.threads); };
        const u64 fp64 = row.lanes[static_cast<int>(Class::fp64)] + row.lanes[static_cast<int>(Class::fp64_div_sqrt)];
        std::fprintf(stderr, "%8lu %11lu %6lu %5d %4.0f%% %4.0f%% %7.1f %7.1f %8.2f %8.2f %8.1f  %s\n",
                     traffic.launches, traffic.threads, kernel.last_block_size, kernel.resources.registers,
                     100 * occupancy(kernel), 100 * active_share(row), each(row.lanes.back()), each(fp64),
                     each(traffic.load_sectors + traffic.store_sectors), each(traffic.distinct),
                     each(traffic.local_bytes), short_name(kernel.symbol, 90).c_str());
    }
    std::string totals = run_fields(rows);
    totals.erase(std::remove(totals.begin(), totals.end(), '"'), totals.end());
    std::fprintf(stderr, "%s\n", totals.c_str());
}

}  // namespace

// A process that launched nothing, such as a shell around the program, writes nothing.
void write_reports() {
    const std::vector<Row> rows = busiest_first();
    if (!rows.empty() && !options().json.empty()) {
        write_json(options().json, rows);
    }
    if (!rows.empty() && !options().profile.empty()) {
        write_profile(options().profile, rows);
    }
    if (!rows.empty() && options().table) {
        print_table(rows);
    }
}

}  // namespace ptxsim
