// Follows the statistics of a run: whether they are still sound, and how well its totals balance.
#pragma once

#include "host/march/growth_watch.hpp"
#include "host/march/march.hpp"

namespace fluxmarch {

class FieldBalance {
public:
    FieldBalance(const Case& description, const std::vector<FieldStatistics>& first);

    // Enters the next statistics if they are sound, and says whether they are.
    bool admit(const std::vector<FieldStatistics>& fields);

    const std::vector<FieldStatistics>& last() const { return last_; }
    std::vector<FieldResult> results() const;
    void keep(Archive& archive);

private:
    // What a field's differences and its total's are measured against.
    struct Scales {
        double magnitude;
        double total;
    };

    Scales scales_of(const std::vector<FieldStatistics>& fields, std::size_t field) const;

    const Equation& equation_;
    std::vector<FieldStatistics> first_;
    std::vector<FieldStatistics> last_;
    std::vector<CompensatedSum> inflows_;
    GrowthWatch watch_;
};

}  // namespace fluxmarch
