#include "host/studies/verify.hpp"

#include <limits>

#include <fmt/format.h>

#include "host/case/extents.hpp"
#include "host/march/round_off.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {

namespace {

// The size of the numbers that the data are made from, which may cancel in the field.
double size_of_data(const Case& description, std::size_t field, double end) {
    const Domain run = whole_domain(description, end);
    const auto size_of = [&](const CaseFormula& formula) {
        const double size = bounds_of(formula.expression, run).value.magnitude();
        return std::isfinite(size) && !formula.expression.variables().has(Op::q) ? size : 0;
    };
    double size = std::max(size_of(description.initial[field]), end * size_of(description.equation.sources[field]));
    for (const BoundaryCondition& condition : description.boundaries) {
        const FieldBoundary& own = condition.fields[field];
        size = std::max(size, own.kind == BoundaryKind::dirichlet ? size_of(own.value) : 0);
    }
    return size;
}

// What a field's differences are measured against: how much it varies, so that no offset can hide an error.
double scale_of(const FinishedRun& run, const FinishedRun& reference, std::size_t field) {
    const Case& description = run.simulation.description;
    const MarchResult& trusted = reference.result;
    const double magnitude = std::max(run.result.fields[field].magnitude, trusted.fields[field].magnitude);
    // The reference solver's own, as it adds up over the stages.
    const double round_off =
        32 * std::numeric_limits<double>::epsilon() * std::sqrt(1 + static_cast<double>(trusted.clock.evaluations));
    const double span = span_of(description, trusted, field);
    const double data = size_of_data(description, field, trusted.clock.time());
    if (std::max(span, trusted.fields[field].magnitude) <= round_off * data) {
        return std::max(data, magnitude);
    }
    if (span <= round_off * magnitude) {
        return magnitude;
    }
    return std::min(magnitude,
                    std::max(span, round_off * magnitude / default_tolerance(run.simulation.engine.precision)));
}

}  // namespace

double default_tolerance(Precision precision) { return precision == Precision::single_precision ? 1e-3 : 1e-10; }

FinishedRun run_reference(const Case& description, const MarchObserver& observer, Warnings& warnings) {
    Simulation simulation = set_up(description, {BackendKind::reference}, warnings);
    MarchResult result = march(simulation, observer, warnings);
    return {std::move(simulation), std::move(result)};
}

Difference difference_between(const FinishedRun& run, const FinishedRun& reference, double tolerance) {
    const Case& description = run.simulation.description;
    std::vector<double> scales;
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        scales.push_back(scale_of(run, reference, field));
    }
    const Extreme largest = find_extreme(
        description.fields.size(), description.cell_count(), [&](std::size_t field, Index first, Index count) {
            const double scale = scales[field];
            const auto read = [&](Marcher& marcher) {
                std::vector<double> values = read_cells(marcher, field, first, count);
                if (description.equation.fades_with_first_field(static_cast<int>(field), description.box.dimension)) {
                    const std::vector<double> depths = read_cells(marcher, 0, first, count);
                    std::transform(values.begin(), values.end(), depths.begin(), values.begin(),
                                   [deepest = reference.result.fields.front().magnitude](double value, double depth) {
                                       return depth > 0 ? value * depth / deepest : 0;
                                   });
                }
                return values;
            };
            std::vector<double> values = read(*run.simulation.marcher);
            const std::vector<double> trusted = read(*reference.simulation.marcher);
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
