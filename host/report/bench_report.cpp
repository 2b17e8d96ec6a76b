#include "host/report/bench_report.hpp"

#include <fmt/format.h>

#include "host/plot/bars.hpp"
#include "host/plot/palette.hpp"

namespace fluxmarch {

Report report_of(const BenchOutcome& bench) {
    std::vector<Names> rows{{"benchmark", "cells", "steps", "updates/s", "of the roof"}};
    Sheet sheet{"bench", {{"name", "cells", "steps", "cell_updates_per_second", "fraction_of_roof"}}};
    std::vector<Bar> bars{{"the roof", bench.roof / 1e6, "1", guide_colour}};
    for (const Benchmark& benchmark : bench.benchmarks) {
        const std::string steps = std::to_string(benchmark.steps);
        const double fraction = benchmark.rate / bench.roof;
        rows.push_back(
            {benchmark.name, benchmark.cells_text, steps, rate_text(benchmark.rate), fmt::format("{:.3f}", fraction)});
        sheet.rows.push_back(
            {benchmark.name, std::to_string(benchmark.cells), steps, exact_text(benchmark.rate), exact_text(fraction)});
        bars.push_back({benchmark.name, benchmark.rate / 1e6, fmt::format("{:#.2g}", fraction)});
    }
    Report report{"bench", {"Benchmarks"}};
    report.summary.append(summary_of(bench.engine));
    report.summary.fact("roof", rate_text(bench.roof) + " cells/s in a scaled copy, b = c * a");
    report.summary.table(rows, "<<>>>");
    if (bench.status != Status::done) {
        report.failures.emplace_back("a benchmark did not reach its end, so it and those after it are not shown");
    }
    report.add_figure("speed", picture_of_bars("Speed, and its share of the memory roof", rate_label, bars));
    report.sheets.push_back(sheet);
    return report;
}

}  // namespace fluxmarch
