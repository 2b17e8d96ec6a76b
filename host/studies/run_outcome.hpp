// What a whole run has come to, for its reports.
#pragma once

#include <filesystem>

#include "host/stepping/limiting_cell.hpp"
#include "host/studies/verify.hpp"

namespace fluxmarch {

struct RunOutcome {
    Engine engine;
    MarchResult result;
    double setup_seconds = 0;
    std::optional<Difference> difference;
    // What summary.json holds.
    std::string json;
    // Empty without a report.
    std::filesystem::path page;
    // The step that it went on from.
    std::optional<Index> restart_step{};
    // Both are of the first state.
    std::optional<LimitingCell> limiting_cell{};
    Names faster_ways{};
};

}  // namespace fluxmarch
