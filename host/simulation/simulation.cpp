#include "host/simulation/simulation.hpp"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "host/accuracy/boundary_review.hpp"
#include "host/accuracy/coefficient_watch.hpp"
#include "host/custom/flux_watch.hpp"
#include "host/domain/box_patches.hpp"
#include "host/domain/narrow_data.hpp"
#include "host/parallel/mesh_excerpt.hpp"
#include "host/problem/problem.hpp"
#include "host/problem/rate_estimate.hpp"
#include "host/simulation/placement.hpp"
#include "host/steady/direct.hpp"
#include "host/steady/pseudo_time.hpp"
#include "host/support/stopwatch.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

constexpr Index large_mesh = 1'000'000;

void refuse_hopeless_march(const Case& description, double epsilon) {
    const bool is_large_box = !description.steady && !description.mesh && description.cell_count() > large_mesh;
    const Rates estimate = is_large_box ? estimate_rates(description, description.box) : Rates{};
    if (estimate.total > 0 || (description.time.dt && is_large_box)) {
        [[maybe_unused]] const Stepper trial(description, estimate, epsilon);
    }
}

void refuse_infeasible(const Case& description, const Problem& problem, const Engine& engine, double reserved_bytes) {
    const auto map_bytes = static_cast<double>(2 * description.box.line_count());
    refuse_too_large(description, engine.host_bytes(description, problem) + map_bytes + reserved_bytes);
    refuse_hopeless_march(description, engine.epsilon());
}

BackendRequest suited_to(const Case& description, BackendRequest request, Warnings& warnings) {
    if (description.is_solved_directly() && request.precision != Precision::double_precision) {
        warnings.add("--precision has no effect on the direct method, which is always double");
        request.precision = Precision::double_precision;
    }
    return request;
}

Placed place_alone(const Case& description, Problem& problem, const BackendRequest& request, Warnings& warnings,
                   double reserved_bytes) {
    refuse_data_beyond_precision(description, problem, request.precision);
    Engine engine = choose_engine(request, &problem, warnings);
    refuse_infeasible(description, problem, engine, reserved_bytes);
    problem.boundaries = map_boundaries(description, warnings);
    review_boundaries(description, problem.boundaries, warnings);
    if (problem.step_classes) {
        sort_by_band(problem);
        problem.subdivision.cells = subdivided_cells_of(description, problem);
    }
    try {
        return {engine, engine.create(description, problem), std::make_shared<SingleRank>()};
    } catch (const std::bad_alloc&) {
        // Another process may have taken the GPU's memory since the probe.
        if (engine.kind != BackendKind::cuda || request.kind != BackendKind::automatic) {
            throw InputError(description.cells_origin, "memory ran out while the mesh was set up. Use fewer cells");
        }
        engine = fall_back(request, "the GPU's memory ran out during set-up", warnings);
        refuse_too_large(description, engine.host_bytes(description, problem) + reserved_bytes);
        return {engine, engine.create(description, problem), std::make_shared<SingleRank>()};
    }
}

}  // namespace

void refuse_too_large(const Case& description, double bytes, double available) {
    if (bytes > available) {
        throw InputError(description.cells_origin,
                         fmt::format("{} need {} of memory, and {} is free. Use fewer cells, or a larger machine",
                                     counted(static_cast<double>(description.cell_count()), "cell"), bytes_text(bytes),
                                     bytes_text(available)));
    }
}

void refuse_data_beyond_precision(const Case& description, const Problem& problem, Precision precision) {
    for (const FieldSource& field : problem.initial) {
        const CellValues* const data = precision == Precision::single_precision ? field.data() : nullptr;
        for (Index cell = 0; data != nullptr && cell < problem.cell_count(); ++cell) {
            if (const double value = (*data)(cell); std::abs(value) > std::numeric_limits<float>::max()) {
                throw InputError({description.initial_file, 0, ""},
                                 fmt::format("{:g} is beyond single precision. Use double, or other units", value));
            }
        }
    }
}

Problem plan_problem(const Case& description) {
    Problem problem = make_problem(description);
    // The snapshot gives the last good frame of a run that blows up. A large run without frames does without.
    problem.keeps_snapshot = description.output.writes_fields() || description.cell_count() <= large_mesh;
    // Until the faces are mapped, any boundary may stand on every axis.
    const bool is_all_periodic = std::all_of(description.boundaries.begin(), description.boundaries.end(),
                                             std::mem_fn(&BoundaryCondition::is_periodic));
    problem.boundaries.periodic = {{is_all_periodic, is_all_periodic, is_all_periodic}};
    return problem;
}

void refuse_infeasible(const Case& description, const BackendRequest& request, double reserved_bytes) {
    const Problem problem = plan_problem(description);
    Warnings repeated;
    refuse_infeasible(description, problem, choose_engine(request, &problem, repeated), reserved_bytes);
}

Simulation set_up(const Case& description, const BackendRequest& asked, Warnings& warnings, double reserved_bytes) {
    const Stopwatch stopwatch;
    const BackendRequest request = suited_to(description, asked, warnings);
    reserved_bytes += description.is_solved_directly() ? direct_bytes(description) : 0;
    Problem problem = plan_problem(description);
    Communicator& communicator = *request.communicator;
    auto [engine, marcher, coordinator] = communicator.size > 1
                                              ? place_on_ranks(description, problem, request, warnings, reserved_bytes)
                                              : place_alone(description, problem, request, warnings, reserved_bytes);
    if (description.time.end || description.steady) {
        marcher->errors(description.time.end.value_or(0));
    }
    refuse_faulty_formula(description, *marcher);
    FluxWatch(description, *marcher).review_start(*marcher);
    CoefficientWatch(description).review_start(*marcher, warnings);
    Simulation simulation{description, engine, std::move(marcher),     std::move(coordinator),
                          {},          {},     problem.keeps_snapshot, 0,
                          communicator};
    if (!description.steady) {
        simulation.stepper.emplace(description, rates_of_whole_step(description, *simulation.marcher),
                                   engine.epsilon());
        simulation.stepper->follow_forcing(*simulation.marcher);
    } else if (description.is_solved_directly()) {
        simulation.iteration = make_direct(description, problem.boundaries.periodic, *simulation.marcher);
    } else {
        simulation.iteration = std::make_unique<PseudoTime>(description, *simulation.marcher, engine.epsilon());
    }
    simulation.setup_seconds = description.loading_seconds + stopwatch.seconds();
    return simulation;
}

}  // namespace fluxmarch
