#include "host/studies/bench.hpp"

#include <fmt/core.h>

#include "host/case/load.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

std::vector<Case> load_benchmarks(const BenchRequest& request, Warnings& warnings) {
    std::vector<Case> cases;
    for (const std::string& name : request.names.empty() ? names_of(benchmark_cases()) : request.names) {
        cases.push_back(load_case(find_embedded(name, benchmark_cases(), "benchmark"), request.overrides, warnings));
    }
    return cases;
}

double measure_roof(const Engine& engine) {
    constexpr Index count = Index{8192} * 8192;
    constexpr int repeats = 6;
    const double bytes = 2.0 * count * (engine.precision == Precision::single_precision ? 4 : 8);
    try {
        if (engine.kind == BackendKind::cuda || bytes < free_memory()) {
            return count / engine.backend->time_scaled_copy(count, repeats, engine.placement);
        }
    } catch (const std::bad_alloc&) {
        // The message below fits this too.
    }
    throw InputError(
        fmt::format("the roof needs {} of memory, which is not free. Free some, and try again", bytes_text(bytes)));
}

}  // namespace

BenchReport bench(const BenchRequest& request, Warnings& warnings) {
    const std::vector<Case> cases = load_benchmarks(request, warnings);
    BenchReport report;
    report.engine = choose_engine(request.backend, nullptr, warnings);
    const bool is_reference = report.engine.kind == BackendKind::reference;
    const Engine copier = is_reference ? choose_engine({BackendKind::serial}, nullptr, warnings) : report.engine;
    for (const Case& description : cases) {
        {
            Simulation simulation = set_up(description, request.backend.on(report.engine.kind), warnings);
            const MarchResult result =
                march(simulation, reporting_to(request.progress, description.name, description), warnings);
            report.status = result.status;
            if (result.status != Status::done) {
                break;
            }
            report.benchmarks.push_back(
                {description.name, description.box, result.clock.steps, cell_updates_per_second(description, result)});
        }
        // The roof is the best of all tries, so that a slow moment cannot flatter the benchmarks.
        report.roof = std::max(report.roof, measure_roof(copier));
    }
    return report;
}

}  // namespace fluxmarch
