// Measures stability: runs the kernels with a small seeded disturbance, and watches its size.
#pragma once

#include "host/march/progress.hpp"
#include "host/stability/limit_search.hpp"
#include "host/stability/study_case.hpp"

namespace fluxmarch {

// A trial is stable if the disturbance grows by no more than this a step, over its second half.
constexpr double most_stable_growth = 1e-6;

struct Trial {
    double cfl = 0;
    // The share by which the disturbance grows in a step: 0 if it keeps its size, and -1 if it vanishes.
    double growth = 0;
    bool is_stable = false;
};

struct Measurement {
    Limit limit;
    // In order of cfl.
    std::vector<Trial> sweep;
    // A system's trials go by the size that the disturbance reaches.
    bool goes_by_growth = true;
    // Whether a trial of weno5 is stable although a small disturbance grew in it.
    bool has_passed_over_weights = false;
};

// Throws Interrupted.
Measurement measure_stability(const StudyCase& study_case, const Progress& progress);

}  // namespace fluxmarch
