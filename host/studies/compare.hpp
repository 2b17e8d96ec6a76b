// Runs one case on every back end that works here, beside the reference solver.
#pragma once

#include "host/march/progress.hpp"
#include "host/studies/verify.hpp"

namespace fluxmarch {

struct ComparedRun {
    Engine engine;
    int dimension = 1;
    Index cells = 0;
    std::string cells_text;
    MarchResult result;
    double rate = 0;
    double speed_up = 0;
    double setup_seconds = 0;
    // Of bringing the fields to the host once.
    double transfer_seconds = 0;
    Difference difference;
    // Over the fastest of the tuned CPU runs on its mesh; 0 if there is none.
    double speed_up_over_cpu = 0;
};

struct SkippedBackend {
    BackendKind kind;
    std::string reason;
};

struct Comparison {
    // For each mesh, the reference solver first.
    std::vector<ComparedRun> runs;
    std::vector<SkippedBackend> skipped;
    // Of the reference solver if that did not finish; else `mismatch` or `done`.
    Status status = Status::done;
};

struct CompareRequest {
    // A named back end is the only one that is compared.
    BackendRequest backend;
    std::optional<double> tolerance;
    // Cells along the longest axis. Empty keeps the case's own mesh.
    std::vector<Index> sizes;
    Progress progress;
};

Comparison compare(const Case& description, const CompareRequest& request, Warnings& warnings);

// The cells of the smallest mesh from which on the GPU is faster than every other back end.
std::optional<Index> gpu_overtakes_at(const Comparison& comparison);

}  // namespace fluxmarch
