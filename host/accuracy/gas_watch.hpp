#pragma once

// Tells of gas flows that these fluxes cannot follow: slow ones, and cold ones.

#include <vector>

#include "host/case/case.hpp"
#include "host/support/errors.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

class GasWatch {
public:
    explicit GasWatch(const Case& description) : case_(description) {}

    // Of the marcher's present state, in a run of this length. It warns once of each.
    void review(Marcher& marcher, const std::vector<FieldStatistics>& fields, double duration, Warnings& warnings);

private:
    bool warns_of_slow_flow(const std::vector<FieldStatistics>& fields, double duration, Warnings& warnings) const;
    bool warns_of_cold_flow(Marcher& marcher, const std::vector<FieldStatistics>& fields, Warnings& warnings) const;

    const Case& case_;
    bool is_slow_ = false;
    bool is_cold_ = false;
};

}  // namespace fluxmarch
