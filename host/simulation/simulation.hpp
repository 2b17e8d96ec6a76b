#pragma once

#include "host/backends/engine.hpp"
#include "host/parallel/coordinator.hpp"
#include "host/steady/iteration.hpp"
#include "host/stepping/stepper.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {

// A case on its back end at time 0. All bad input that can be found before the march has been refused.
struct Simulation {
    const Case& description;
    Engine engine;
    std::shared_ptr<Marcher> marcher;
    // On several ranks, the same object as the marcher.
    std::shared_ptr<Coordinator> coordinator;
    // A case has one of these two.
    std::optional<Stepper> stepper;
    std::unique_ptr<Iteration> iteration;
    bool keeps_snapshot;
    double setup_seconds;
    Communicator& communicator;
};

// The problem without its boundary map, which is enough to tell how much memory it takes.
Problem plan_problem(const Case& description);

// Throws InputError unless that much of the host's memory is free.
void refuse_too_large(const Case& description, double bytes, double available = free_memory());
void refuse_data_beyond_precision(const Case& description, const Problem& problem, Precision precision);

// Throws the InputError that set_up would for a case with too many cells or steps, and allocates nothing.
void refuse_infeasible(const Case& description, const BackendRequest& request, double reserved_bytes);

// Leaves `reserved_bytes` of the host's memory free for the caller. Throws InputError.
Simulation set_up(const Case& description, const BackendRequest& asked, Warnings& warnings, double reserved_bytes = 0);

}  // namespace fluxmarch
