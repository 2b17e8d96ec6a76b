#include "host/simulation/placement.hpp"

#include <limits>

#include <fmt/format.h>

#include "host/accuracy/boundary_review.hpp"
#include "host/domain/box_patches.hpp"
#include "host/domain/narrow_data.hpp"
#include "host/input/initial_file.hpp"
#include "host/parallel/distributed_marcher.hpp"
#include "host/simulation/simulation.hpp"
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

Subdomain cut(const Case& description, Problem& problem, Communicator& communicator, bool may_fuse) {
    std::optional<Subdomain> subdomain;
    if (description.cell_count() >= communicator.size) {
        subdomain = problem.mesh ? cut_mesh(problem, communicator) : cut_box(problem, communicator, may_fuse);
    }
    if (!subdomain) {
        throw InputError(description.cells_origin,
                         fmt::format("a mesh of {} cells cannot be cut into {} {}. Use fewer ranks, or more cells",
                                     description.cells_text(), communicator.size, problem.mesh ? "parts" : "blocks"));
    }
    return *subdomain;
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
Engine choose_one_engine(const BackendRequest& request, const Problem& part, Communicator& communicator,
                         Warnings& warnings) {
    Engine engine;
    communicator.on_each_rank([&] { engine = choose_engine(request, &part, warnings); });
    const int without_gpu = communicator.first_where(engine.kind != BackendKind::cuda);
    if (without_gpu < communicator.size &&
        communicator.first_where(engine.kind == BackendKind::cuda) < communicator.size) {
        const std::string reason = communicator.broadcast_text(engine.fallback_reason, without_gpu);
        communicator.on_each_rank(
            [&] { engine = fall_back(request, fmt::format("on rank {} {}", without_gpu, reason), warnings); });
    }
    engine.ranks = communicator.size;
    return engine;
}

}  // namespace

BackendRequest shared_among(Communicator& communicator, BackendRequest request, bool names_device) {
    request.communicator = &communicator;
    request.device = names_device ? request.device : device_in_turn(request, communicator.node_rank);
    if (communicator.size > 1) {
        request.default_threads = default_threads(communicator.cores);
    }
    return request;
}

Placed place_on_ranks(const Case& description, const Problem& planned, const BackendRequest& request,
                      Warnings& warnings, double reserved_bytes) {
    Communicator& communicator = *request.communicator;
    if (description.steady || request.kind == BackendKind::reference) {
        throw InputError(fmt::format("{} runs on one rank only. Start it without a launcher",
                                     description.steady ? "a steady case" : "the reference solver"));
    }
    const auto refuse_beyond_node = [&](double bytes) {
        communicator.on_each_rank([&] {
            refuse_beyond_process(description, bytes + (communicator.is_root() ? reserved_bytes : 0));
            refuse_too_large(description, bytes * communicator.node_size + reserved_bytes, free_on_node());
        });
    };
    refuse_beyond_node(static_cast<double>(2 * description.box.line_count()) +
                       static_cast<double>(description.cell_count()) / communicator.size);
    Problem whole = planned;
    whole.boundaries = map_boundaries(description, warnings);
    review_boundaries(description, whole.boundaries, warnings);
    Problem part = whole;
    Subdomain subdomain = cut(description, part, communicator, false);
    const Engine engine = choose_one_engine(request, part, communicator, warnings);
    if (!whole.mesh && engine.kind != BackendKind::cuda && request.fusion != Fusion::never) {
        subdomain = cut(description, part = whole, communicator, true);
    }
    part.subdivision.cells = subdivided_cells_of(description, part);
    const bool reads_rows = !description.initial_data.empty() && !whole.mesh;
    const double bytes_of_rows = reads_rows ? 8.0 * part.field_count() * static_cast<double>(part.box.cell_count()) : 0;
    refuse_beyond_node(engine.host_bytes(description, part) + bytes_of_rows);
    communicator.on_each_rank([&] {
        if (reads_rows) {
            const std::vector<CellValues> rows = read_initial_file(description, part.box);
            part.initial.assign(rows.begin(), rows.end());
        }
        refuse_data_beyond_precision(description, part, request.precision);
    });
    const auto marcher = std::make_shared<DistributedMarcher>(description, part, communicator, std::move(subdomain),
                                                              engine.create(description, part));
    return {engine, marcher, marcher};
}

}  // namespace fluxmarch
