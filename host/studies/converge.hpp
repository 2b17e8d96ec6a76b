// Runs a case on ever finer meshes, and finds the order at which its error falls.
#pragma once

#include "host/march/progress.hpp"

namespace fluxmarch {

constexpr std::array<double ErrorNorms::*, 3> all_norms{&ErrorNorms::l1, &ErrorNorms::l2, &ErrorNorms::linf};

struct ConvergeRequest {
    BackendRequest backend;
    int levels = 4;
    // In place of `levels`, if there are any.
    Names meshes;
    // Empty keeps the case's own.
    Names schemes;
    Progress progress;
};

// A number that is not known is NaN.
struct Level {
    Index cells = 0;
    std::string cells_text;
    double width = 0;
    Index steps = 0;
    double cell_updates = 0;
    double seconds = 0;
    ErrorNorms errors{NAN, NAN, NAN};
    // From the level before, or for estimated errors from the two before.
    ErrorNorms order{NAN, NAN, NAN};
};

// Of one field under one scheme.
struct Refinement {
    std::string scheme;
    std::string field;
    // Empty for a direct steady solve.
    std::string integrator;
    std::vector<Level> levels;
    bool is_limited_by_integrator = false;
    Names notes;
};

struct Convergence {
    Engine engine;
    // Whether the errors are Richardson's estimates.
    bool is_estimated = false;
    std::vector<Refinement> refinements;
    // Of the first run that did not reach its end, and why. Its scheme has no finer levels.
    Status status = Status::done;
    Names failures;
};

// Throws InputError.
Convergence study_convergence(const Case& description, const ConvergeRequest& request, Warnings& warnings);

}  // namespace fluxmarch
