#pragma once
// Puts each rank's part of a problem on a back end.
#include "host/backends/engine.hpp"
#include "host/parallel/coordinator.hpp"
#include "host/parallel/launch.hpp"

namespace fluxmarch {

// The ranks of a node share out its cores, and its GPUs unless one is named.
BackendRequest shared_among(Communicator& communicator, BackendRequest request, bool names_device);

struct Placed {
    Engine engine;
    std::shared_ptr<Marcher> marcher;
    std::shared_ptr<Coordinator> coordinator;
};

// Throws InputError if the case cannot run on these ranks.
Placed place_on_ranks(const Case& description, const Problem& planned, const BackendRequest& request,
                      Warnings& warnings, double reserved_bytes);

}  // namespace fluxmarch
