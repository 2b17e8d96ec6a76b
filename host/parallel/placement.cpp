#include "host/parallel/placement.hpp"

#include <limits>

#include <fmt/format.h>

#include "host/accuracy/boundary_review.hpp"
#include "host/case/initial_file.hpp"
#include "host/case/narrow_data.hpp"
#include "host/march/simulation.hpp"
#include "host/mesh/box_patches.hpp"
#include "host/support/memory_limits.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

// A node's ranks take the GPUs that each of them sees in turn. One that is shown only its own takes that.
int device_in_turn(BackendRequest request, int node_rank) {
    if (node_rank == 0 || (request.kind != BackendKind::automatic && request.kind != BackendKind::cuda)) {
        return 0;
    }
    // Asking for a device that there is not gives the count, and takes no memory on another rank's.
    request.device = std::numeric_limits<int>::max();
    return node_rank % std::max(1, examine_backend(request.on(BackendKind::cuda)).report.device_count);
}

Share cut(const Case& description, Problem& problem, Team& team, bool may_fuse) {
    std::optional<Share> share;
    if (description.cell_count() >= team.size) {
        share = problem.mesh ? cut_mesh(problem, team) : cut_box(problem, team, may_fuse);
    }
    if (!share) {
        throw InputError(description.cells_origin,
                         fmt::format("a mesh of {} cells cannot be cut into {} {}. Use fewer ranks, or more cells",
                                     description.cells_text(), team.size, problem.mesh ? "parts" : "blocks"));
    }
    return *share;
}

void refuse_beyond_process(const Case& description, double bytes) {
    if (const double available = free_to_process(); bytes > available) {
        throw InputError(description.cells_origin,
                         fmt::format("a rank needs {} of memory for its part of {}, and {} is free under its ulimit. "
                                     "Raise that limit, or use more ranks or fewer cells",
                                     bytes_text(bytes), counted(static_cast<double>(description.cell_count()), "cell"),
                                     bytes_text(available)));
    }
}

// Ranks on unlike back ends would all wait for the slowest, so they all take the CPU if one has to.
Engine choose_one_engine(const BackendRequest& request, const Problem& part, Team& team, Warnings& warnings) {
    Engine engine;
    team.each([&] { engine = choose_engine(request, &part, warnings); });
    const int without_gpu = team.first_where(engine.kind != BackendKind::cuda);
    if (without_gpu < team.size && team.first_where(engine.kind == BackendKind::cuda) < team.size) {
        const std::string reason = team.broadcast_text(engine.fallback_reason, without_gpu);
        team.each([&] { engine = fall_back(request, fmt::format("on rank {} {}", without_gpu, reason), warnings); });
    }
    engine.ranks = team.size;
    return engine;
}

}  // namespace

BackendRequest shared_among(Team& team, BackendRequest request, bool names_device) {
    request.team = &team;
    request.device = names_device ? request.device : device_in_turn(request, team.node_rank);
    if (team.size > 1) {
        request.default_threads = default_threads(team.cores);
    }
    return request;
}

Placed place_on_ranks(const Case& description, const Problem& planned, const BackendRequest& request,
                      Warnings& warnings, double reserved_bytes) {
    Team& team = *request.team;
    if (description.steady || request.kind == BackendKind::reference) {
        throw InputError(fmt::format("{} runs on one rank only. Start it without a launcher",
                                     description.steady ? "a steady case" : "the reference solver"));
    }
    const auto refuse_beyond_node = [&](double bytes) {
        team.each([&] {
            refuse_beyond_process(description, bytes + (team.leads() ? reserved_bytes : 0));
            refuse_too_large(description, bytes * team.node_size + reserved_bytes, free_on_node());
        });
    };
    refuse_beyond_node(static_cast<double>(2 * description.box.line_count()) +
                       static_cast<double>(description.cell_count()) / team.size);
    Problem whole = planned;
    whole.boundaries = map_boundaries(description, warnings);
    review_boundaries(description, whole.boundaries, warnings);
    Problem part = whole;
    Share share = cut(description, part, team, false);
    const Engine engine = choose_one_engine(request, part, team, warnings);
    if (!whole.mesh && engine.kind != BackendKind::cuda && request.fuses) {
        share = cut(description, part = whole, team, true);
    }
    part.subdivision.cells = subdivided_cells_of(description, part);
    const bool reads_rows = whole.initial_data && !whole.mesh;
    const double bytes_of_rows = reads_rows ? 8.0 * part.field_count() * static_cast<double>(part.box.cell_count()) : 0;
    refuse_beyond_node(engine.host_bytes(description, part) + bytes_of_rows);
    team.each([&] {
        part.initial_data = reads_rows ? read_initial_file(description, part.box) : part.initial_data;
        refuse_data_beyond_precision(description, part, request.precision);
    });
    return {engine,
            std::make_unique<TeamMarcher>(description, part, team, std::move(share), engine.create(description, part))};
}

}  // namespace fluxmarch
