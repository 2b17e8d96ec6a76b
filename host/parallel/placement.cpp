#include "host/parallel/placement.hpp"

#include <sched.h>

#include <cstdlib>
#include <thread>

#include <fmt/format.h>

#include "host/accuracy/boundary_review.hpp"
#include "host/case/initial_file.hpp"
#include "host/case/narrow_data.hpp"
#include "host/march/simulation.hpp"
#include "host/mesh/box_patches.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

int number_in_environment(const char* name, int otherwise) {
    const char* const text = std::getenv(name);
    return text != nullptr ? std::atoi(text) : otherwise;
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

int launched_ranks() {
    // A batch script has Slurm's counts too, but only a launcher sets a rank.
    const int of_slurm = std::getenv("PMIX_RANK") != nullptr ? number_in_environment("SLURM_STEP_NUM_TASKS", 2) : 1;
    return number_in_environment("OMPI_COMM_WORLD_SIZE", number_in_environment("PMI_SIZE", of_slurm));
}

BackendRequest shared_among(Team& team, BackendRequest request, bool names_device) {
    request.team = &team;
    request.device = names_device ? request.device : team.node_rank;
    cpu_set_t allowed;
    if (team.size > 1 && request.threads == 0 && std::getenv("OMP_NUM_THREADS") == nullptr &&
        sched_getaffinity(0, sizeof(allowed), &allowed) == 0) {
        const int share = static_cast<int>(std::thread::hardware_concurrency()) / team.node_size;
        request.threads = std::clamp(share, 1, CPU_COUNT(&allowed));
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
        team.each([&] { refuse_too_large(description, bytes * team.node_size + reserved_bytes); });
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
