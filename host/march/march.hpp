// A whole march, and what it comes to.
#pragma once

#include <numeric>

#include "host/simulation/simulation.hpp"
#include "host/stepping/history.hpp"
#include "host/support/archive.hpp"

namespace fluxmarch {

enum class Status { done, diverged, not_converged, mismatch, interrupted, bad_formula };

// As in JSON.
inline const char* name_of(Status status) {
    constexpr std::array<const char*, 6> names{"done",     "diverged",    "not-converged",
                                               "mismatch", "interrupted", "bad-formula"};
    return names[static_cast<std::size_t>(status)];
}

struct Divergence {
    Index step = 0;
    double time = 0;
    Point place{};
    std::string cause;
};

struct FieldResult {
    FieldStatistics statistics;
    double balance_error = 0;
    // The larger of the first and the last largest |q|.
    double magnitude = 0;
    std::optional<ErrorNorms> errors;
    // What the balance error is a share of.
    double scale_of_total = 0;
    // For each of Case::open_boundaries: the amount over the whole run, and the rate at its end.
    std::vector<BoundaryFlow> boundaries{};
    // What boundaries, sources and forces have added to the total.
    double inflow = 0;

    double added_inside() const {
        return std::accumulate(boundaries.begin(), boundaries.end(), inflow,
                               [](double sum, const BoundaryFlow& flow) { return sum + flow.amount; });
    }
};

// After a blow-up or a bad formula, the clock and the fields are those of the last good step.
struct MarchResult {
    Status status = Status::done;
    Clock clock;
    std::vector<FieldResult> fields;
    std::vector<Sample> history;
    std::optional<Divergence> divergence;
    // Why a steady solve gave up, or what is wrong with a formula that turned bad.
    std::string obstacle;
    double march_seconds = 0;
    double output_seconds = 0;
};

// Any may be empty.
struct MarchObserver {
    std::function<void(Marcher&, double time)> frame;
    // Called after each step, with the share of the run that is done. Returns false to stop it.
    std::function<bool(const Clock&, double share)> progress;
    // Takes the march's part of a checkpoint. The status says why the march stops there, if it does.
    std::function<void(Archive, std::optional<Status>)> checkpoint{};
    // Called between steps. Returns true once for each checkpoint that is wanted out of turn.
    std::function<bool()> asks_for_checkpoint{};
    // Whether the rates through the boundaries are wanted where the last step cannot give them. Each time costs a step.
    bool wants_boundary_rates = false;
    bool reads_history = false;
};

// A checkpoint to go on from.
struct Restart {
    Archive archive;
    // Writes the fields into the simulation's marcher.
    std::function<void()> load_state;
    // Whether the rates that it holds are still those of the case.
    bool has_same_rates = false;
    bool has_same_probes = false;

    Index step() const { return static_cast<Index>(archive.columns.at("clock/steps").at(0)); }
};

// The wall time between two checkpoints, unless the case says when to write them.
constexpr double seconds_between_checkpoints = 600;

// Marches a case to its end or to its steady state.
MarchResult march(Simulation& simulation, const MarchObserver& observer, Warnings& warnings,
                  Restart* restart = nullptr);

double cell_updates_per_second(const Case& description, const MarchResult& result);

}  // namespace fluxmarch
