// Runs a case with every combination of some settings.
#pragma once

#include "host/input/case_file.hpp"
#include "host/march/progress.hpp"
#include "host/report/sweep.hpp"

namespace fluxmarch {

struct SweepRequest {
    CaseFile file;
    // For all runs.
    Names overrides;
    std::vector<Variation> variations;
    BackendRequest backend;
    Progress progress;
};

// Throws InputError, before any run if a combination is not a valid case.
Sweep run_sweep(const SweepRequest& request, Warnings& warnings);

}  // namespace fluxmarch
