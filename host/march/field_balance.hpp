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

    // Enters those of fields that were replaced. What that has added counts as a source's.
    void go_on_from(const std::vector<FieldStatistics>& fields);

    // The species whose statistics admit() has just refused, if the case has species.
    std::optional<std::size_t> failed_species() const {
        return case_.equation.has_species() ? failed_group_ : std::nullopt;
    }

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

    // The fields of one group of the law, as one.
    FieldStatistics group_of(const std::vector<FieldStatistics>& fields, std::size_t group) const;
    std::optional<std::size_t> unsound_group(const std::vector<FieldStatistics>& fields,
                                             std::vector<GrowthWatch>& watches) const;

    const Case& case_;
    std::size_t group_size_;
    std::vector<FieldStatistics> first_;
    std::vector<FieldStatistics> last_;
    std::vector<CompensatedSum> inflows_;
    // The largest absolute total of each field, since one may come from nothing and go back to it.
    std::vector<double> peaks_;
    // One for each group, so that a large species cannot hide a small one that blows up.
    std::vector<GrowthWatch> watches_;
    std::optional<std::size_t> failed_group_;
};

}  // namespace fluxmarch
