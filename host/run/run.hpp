// One whole run: set-up, march, verification and files.
#pragma once

#include "host/march/progress.hpp"
#include "host/output/recorder.hpp"
#include "host/studies/run_outcome.hpp"

namespace fluxmarch {

struct RunRequest {
    BackendRequest backend;
    std::filesystem::path folder;
    bool verifies = false;
    std::optional<double> tolerance;
    // Called before the march, with the back end and any faster ways to step.
    std::function<void(const Engine&, const Names&)> announce;
    Progress progress;
    // Where the direct method's system goes; may be empty.
    std::filesystem::path matrix;
    Start start = Start::anew;
    // As in MarchObserver.
    std::function<bool()> asks_for_checkpoint{};
};

// All ranks call it, and only the first gets the JSON and the page.
RunOutcome run_case(const Case& description, const RunRequest& request, Warnings& warnings);

}  // namespace fluxmarch
