// Holds a back end's result against the reference solver's.
#pragma once

#include "host/march/march.hpp"

namespace fluxmarch {

struct Difference {
    // The largest difference in any cell, over how much the field varies in space and time, or its magnitude if that is
    // less.
    double relative = 0;
    std::string field;
    Point place{};
    double tolerance = 0;

    bool is_within_tolerance() const { return relative <= tolerance; }
};

struct FinishedRun {
    Simulation simulation;
    MarchResult result;
};

double default_tolerance(Precision precision);

FinishedRun run_reference(const Case& description, const MarchObserver& observer, Warnings& warnings);

// The difference is infinite if only one of the two runs reached its end.
Difference difference_between(const FinishedRun& run, const FinishedRun& reference, double tolerance);

std::string mismatch_text(const Engine& engine, const Difference& difference, int dimension);

}  // namespace fluxmarch
