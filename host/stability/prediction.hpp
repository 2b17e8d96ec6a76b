// Predicts the limit of a case, in its own cfl.
#pragma once

#include "host/fourier/modes.hpp"
#include "host/stability/study_case.hpp"
#include "host/support/range.hpp"

namespace fluxmarch {

// `frozen` takes the coefficients of a cell for those of a whole grid.
enum class PredictionKind { von_neumann, frozen, safe_bound };

inline const char* name_of(PredictionKind kind) {
    constexpr std::array<const char*, 3> names{"von-neumann", "frozen-coefficients", "safe-bound"};
    return names[static_cast<std::size_t>(kind)];
}

struct Prediction {
    PredictionKind kind = PredictionKind::von_neumann;
    double cfl = 0;
    // As a phrase: where the number comes from.
    std::string basis;
    // As a sentence, if no step is stable.
    std::string verdict;
    // Of the cell that sets the limit, for a step of cfl 1. For a safe bound, those of a line at the same rates.
    Modes modes;

    // Below the limit, at it and above it.
    std::array<double, 3> cfls_around() const {
        const double limit = cfl > 0 ? cfl : 0.5;
        return {0.5 * limit, limit, 1.2 * limit};
    }
};

Prediction predict_stability(const Simulation& simulation, const std::vector<Range>& data);

}  // namespace fluxmarch
