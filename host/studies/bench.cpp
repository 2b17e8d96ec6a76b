#include "host/studies/bench.hpp"

#include <fmt/format.h>

#include "host/input/load.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

// An unstructured case holds its mesh, so each is loaded only when its turn comes.
std::vector<CaseFile> find_benchmarks(const BenchRequest& request) {
    std::vector<CaseFile> files;
    const std::vector<EmbeddedFile> all = all_benchmarks();
    const Names unnamed = names_of(request.takes_all ? all : benchmark_cases());
    for (const std::string& name : request.names.empty() ? unnamed : request.names) {
        files.push_back(find_embedded(name, all, "benchmark"));
    }
    return files;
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

std::vector<EmbeddedFile> all_benchmarks() {
    std::vector<EmbeddedFile> files = benchmark_cases();
    files.insert(files.end(), more_benchmark_cases().begin(), more_benchmark_cases().end());
    return files;
}

BenchOutcome bench(const BenchRequest& request, Warnings& warnings) {
    const std::vector<CaseFile> files = find_benchmarks(request);
    BenchOutcome outcome;
    outcome.engine = choose_engine(request.backend, nullptr, warnings);
    const bool is_reference = outcome.engine.kind == BackendKind::reference;
    const Engine copier = is_reference ? choose_engine({BackendKind::serial}, nullptr, warnings) : outcome.engine;
    for (const CaseFile& file : files) {
        {
            const Case description = load_case(file, request.overrides, warnings, sorter_for(request.backend));
            Simulation simulation = set_up(description, request.backend.on(outcome.engine.kind), warnings);
            const MarchResult result =
                march(simulation, reporting_to(request.progress, description.name, description), warnings);
            outcome.status = result.status;
            if (result.status != Status::done) {
                break;
            }
            outcome.benchmarks.push_back({description.name, description.cell_count(), description.cells_text(),
                                          result.clock.steps, cell_updates_per_second(description, result)});
        }
        // The roof is the best of all tries, so that a slow moment cannot flatter the benchmarks.
        outcome.roof = std::max(outcome.roof, measure_roof(copier));
    }
    return outcome;
}

}  // namespace fluxmarch
