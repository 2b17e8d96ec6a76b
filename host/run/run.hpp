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
    // Called at the end, while the marcher still holds the last good state. It may take so many bytes.
    std::function<void(const Simulation&, const MarchResult&)> take_end{};
    double bytes_of_end = 0;
};

// All ranks call it, and only the first gets the JSON and the page.
RunOutcome run_case(const Case& description, const RunRequest& request, Warnings& warnings);

// What can be told from the first state. It leaves the cells' rates as the marcher's sample.
RunOutcome outcome_before_march(const Simulation& simulation);

// The same as run_case on one rank, with no folder and no files.
RunOutcome run_in_memory(const Case& description, const RunRequest& request, Warnings& warnings);

}  // namespace fluxmarch
