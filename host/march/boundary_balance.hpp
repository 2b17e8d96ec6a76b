#pragma once

#include "host/stepping/history.hpp"
#include "host/stepping/stepper.hpp"

// What leaves through each of Case::open_boundaries. Lists run over those, and within each over the fields.

namespace fluxmarch {

class BoundaryBalance {
public:
    // `epsilon` is the marcher's round-off.
    BoundaryBalance(const Case& description, double epsilon);

    void add(const std::vector<FieldStatistics>& fields);

    // Over the step that led to the last statistics; NaN if none did.
    const std::vector<double>& last_rates() const { return last_rates_; }
    // At the present moment. It costs a step, and must follow statistics.
    std::vector<double> present_rates(Marcher& marcher, const Clock& clock) const;

    // For each open boundary, the amount since the start and the last of these rates.
    std::vector<BoundaryFlow> flows_of(std::size_t field, const std::vector<double>& rates) const;

    // A run that goes on with other boundaries keeps what it knows of each name. That goes for the history too.
    void keep(Archive& archive, History& history);

private:
    const Case& case_;
    double epsilon_;
    std::vector<std::size_t> patches_;
    std::vector<CompensatedSum> totals_;
    std::vector<double> last_rates_;
};

}  // namespace fluxmarch
