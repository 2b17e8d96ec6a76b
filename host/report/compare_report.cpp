#include "host/report/compare_report.hpp"

#include <map>

#include <fmt/format.h>

#include "host/march/failure.hpp"
#include "host/plot/bars.hpp"
#include "host/plot/chart.hpp"

namespace fluxmarch {
namespace {

bool has_several_sizes(const Comparison& comparison) {
    return comparison.runs.front().cells != comparison.runs.back().cells;
}

std::string over_cpu_text(const ComparedRun& run) {
    return run.speed_up_over_cpu > 0 ? fmt::format("{:.3g}", run.speed_up_over_cpu) : "";
}

// On the largest mesh.
void add_headline(const Comparison& comparison, Summary& summary) {
    const ComparedRun* gpu = nullptr;
    for (const ComparedRun& run : comparison.runs) {
        gpu = run.engine.kind == BackendKind::cuda && (gpu == nullptr || run.cells > gpu->cells) ? &run : gpu;
    }
    if (gpu != nullptr) {
        summary.say(gpu->speed_up_over_cpu > 0
                        ? fmt::format("On {} cells the GPU has {} times the speed of the fastest CPU run.",
                                      gpu->cells_text, over_cpu_text(*gpu))
                        : "No tuned CPU run stands beside the GPU's. Leave --backend out to get one.");
    }
}

void add_overtaking(const Comparison& comparison, Summary& summary) {
    const auto is_gpu = [](const ComparedRun& run) { return run.engine.kind == BackendKind::cuda; };
    if (std::any_of(comparison.runs.begin(), comparison.runs.end(), is_gpu) && has_several_sizes(comparison)) {
        const std::optional<Index> cells = gpu_overtakes_at(comparison);
        summary.say(
            cells ? fmt::format("The GPU is the fastest from {} on.", counted(static_cast<double>(*cells), "cell"))
                  : "The GPU does not overtake the CPU at these sizes.");
    }
}

void add_table(const Comparison& comparison, Summary& summary) {
    std::vector<Names> rows{{"cells", "back end", "threads", "precision", "updates/s", "speed-up over CPU",
                             "over reference", "set-up", "transfer", "difference", "at"}};
    for (const ComparedRun& run : comparison.runs) {
        const bool is_reference = run.engine.kind == BackendKind::reference;
        const Difference& difference = run.difference;
        rows.push_back({is_reference ? run.cells_text : "", name_of(run.engine.kind),
                        run.engine.kind == BackendKind::cuda ? "GPU" : std::to_string(run.engine.threads),
                        name_of(run.engine.precision), rate_text(run.rate), over_cpu_text(run),
                        fmt::format("{:.1f}", run.speed_up), seconds_text(run.setup_seconds),
                        seconds_text(run.transfer_seconds),
                        is_reference ? "" : fmt::format("{:.2g}", difference.relative),
                        difference.relative > 0 ? point_text(difference.place, run.dimension) : ""});
    }
    summary.table(rows, "<<><>>>>>><");
}

Sheet sheet_of(const Comparison& comparison) {
    Sheet sheet{"compare",
                {{"cells", "backend", "threads", "precision", "cell_updates_per_second", "speed_up", "max_difference",
                  "speed_up_over_cpu"}}};
    for (const ComparedRun& run : comparison.runs) {
        sheet.rows.push_back({std::to_string(run.cells), name_of(run.engine.kind), std::to_string(run.engine.threads),
                              name_of(run.engine.precision), exact_text(run.rate), exact_text(run.speed_up),
                              exact_text(run.difference.relative),
                              run.speed_up_over_cpu > 0 ? exact_text(run.speed_up_over_cpu) : ""});
    }
    return sheet;
}

Picture speed_figure(const Comparison& comparison) {
    std::vector<Bar> bars;
    std::map<BackendKind, std::vector<Pair>> curves;
    for (const ComparedRun& run : comparison.runs) {
        bars.push_back({name_of(run.engine.kind), run.rate / 1e6,
                        run.speed_up_over_cpu > 0 ? over_cpu_text(run) + " x" : "",
                        run.engine.kind == BackendKind::reference ? guide_colour : 0});
        curves[run.engine.kind].push_back({static_cast<double>(run.cells), run.rate / 1e6});
    }
    if (!has_several_sizes(comparison)) {
        return picture_of_bars("Speed, and speed-up over the fastest CPU run", rate_label, bars);
    }
    Chart chart{"Speed against size", {"cells", true}, {rate_label, true}};
    for (auto& [kind, points] : curves) {
        std::sort(points.begin(), points.end(), [](const Pair& a, const Pair& b) { return a.x < b.x; });
        const int colour = kind == BackendKind::reference ? guide_colour : static_cast<int>(chart.series.size());
        chart.add(name_of(kind), Mark::line_with_dots, colour).points = points;
    }
    return picture_of(chart);
}

}  // namespace

Report report_of(const Case& description, const Comparison& comparison) {
    Report report = report_on("compare", description);
    Summary& summary = report.summary;
    add_headline(comparison, summary);
    add_table(comparison, summary);
    for (const SkippedBackend& skipped : comparison.skipped) {
        summary.say(fmt::format("Skipped {}: {}.", name_of(skipped.kind), skipped.reason));
    }
    add_overtaking(comparison, summary);
    if (comparison.status == Status::done) {
        summary.say(
            fmt::format("All agree with the reference solver to {:g}.", comparison.runs.back().difference.tolerance));
    }
    for (const ComparedRun& run : comparison.runs) {
        if (run.result.status != Status::done) {
            report.failures.push_back(name_of(run.engine.kind) + ": " + failure_text(description, run.result));
        } else if (!run.difference.is_within_tolerance()) {
            report.failures.push_back(mismatch_text(run.engine, run.difference, run.dimension));
        }
    }
    report.add_figure("speed", speed_figure(comparison));
    report.sheets.push_back(sheet_of(comparison));
    return report;
}

}  // namespace fluxmarch
