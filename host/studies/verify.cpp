#include "host/studies/verify.hpp"

#include <limits>

#include <fmt/core.h>

#include "host/march/field_blocks.hpp"

namespace fluxmarch {

double default_tolerance(Precision precision) { return precision == Precision::single_precision ? 1e-3 : 1e-10; }

FinishedRun run_reference(const Case& description, const MarchObserver& observer, Warnings& warnings) {
    Simulation simulation = set_up(description, {BackendKind::reference}, warnings);
    MarchResult result = march(simulation, observer, warnings);
    return {std::move(simulation), std::move(result)};
}

Difference difference_between(const FinishedRun& run, const FinishedRun& reference, double tolerance) {
    const Case& description = run.simulation.description;
    const Extreme largest = find_extreme(
        description.fields.size(), description.cell_count(), [&](std::size_t field, Index first, Index count) {
            const double scale = std::max(run.result.fields[field].magnitude, reference.result.fields[field].magnitude);
            std::vector<double> values = read_cells(*run.simulation.marcher, field, first, count);
            const std::vector<double> trusted = read_cells(*reference.simulation.marcher, field, first, count);
            std::transform(values.begin(), values.end(), trusted.begin(), values.begin(),
                           [&](double value, double truth) { return value == truth ? 0 : (value - truth) / scale; });
            return values;
        });
    return {run.result.status == reference.result.status ? largest.size : std::numeric_limits<double>::infinity(),
            description.fields[largest.field], description.centre(largest.cell), tolerance};
}

std::string mismatch_text(const Engine& engine, const Difference& difference, int dimension) {
    if (std::isinf(difference.relative)) {
        return fmt::format("only one of {} and the reference solver reached the end", name_of(engine.kind));
    }
    return fmt::format("{} differs from the reference solver by {:.3g} in {} at {}, and the tolerance is {:g}",
                       name_of(engine.kind), difference.relative, difference.field,
                       point_text(difference.place, dimension), difference.tolerance);
}

}  // namespace fluxmarch
