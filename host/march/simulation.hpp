#pragma once

#include "host/backends/engine.hpp"
#include "host/march/stepper.hpp"
#include "host/steady/iteration.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {

class TeamMarcher;

// A case on its back end at time 0. All bad input that can be found before the march has been refused.
struct Simulation {
    const Case& description;
    Engine engine;
    std::unique_ptr<Marcher> marcher;
    // A case has one of these two.
    std::optional<Stepper> stepper;
    std::unique_ptr<Iteration> iteration;
    bool keeps_snapshot;
    double setup_seconds;
    Team& team;
    // On several ranks this is the marcher, and else null.
    TeamMarcher* shared;

    // Runs work that may read the whole mesh on the first rank alone. All ranks must call it.
    void lead(const std::function<void()>& work) const;
};

// The problem without its boundary map, which is enough to tell how much memory it takes.
Problem plan_problem(const Case& description);

// Throws InputError unless that much of the host's memory is free.
void refuse_too_large(const Case& description, double bytes, double available = free_memory());
void refuse_data_beyond_precision(const Case& description, const Problem& problem, Precision precision);

// Throws the InputError that set_up would for a case with too many cells or steps, and allocates nothing.
void refuse_beyond_reach(const Case& description, const BackendRequest& request, double reserved_bytes);

// Leaves `reserved_bytes` of the host's memory free for the caller. Throws InputError.
Simulation set_up(const Case& description, const BackendRequest& wish, Warnings& warnings, double reserved_bytes = 0);

}  // namespace fluxmarch
