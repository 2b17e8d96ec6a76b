// One whole run: set-up, march, verification and files.
#pragma once

#include "host/studies/verify.hpp"

namespace fluxmarch {

// Called after each step of the march that `label` names. Returns false to stop it.
using Progress = std::function<bool(const std::string& label, const Case&, const Clock&, double share)>;

// An observer that only reports progress, if there is anyone to report to.
MarchObserver reporting_to(const Progress& progress, const std::string& label, const Case& description);

struct RunRequest {
    BackendRequest backend;
    std::filesystem::path folder;
    bool verifies = false;
    std::optional<double> tolerance;
    // Called once the back end is known.
    std::function<void(const Engine&)> announce;
    Progress progress;
    // Where the direct method's system goes; may be empty.
    std::filesystem::path matrix;
};

struct RunReport {
    Engine engine;
    MarchResult result;
    double setup_seconds = 0;
    std::optional<Difference> difference;
    // What summary.json holds.
    std::string json;
};

RunReport run_case(const Case& description, const RunRequest& request, Warnings& warnings);

}  // namespace fluxmarch
