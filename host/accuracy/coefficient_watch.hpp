// The kernels take a negative diffusivity of q as 0, and so a root of a negative number, since a step may overshoot a
// little. This tells when a field has gone further than that.
#pragma once

#include "host/case/extents.hpp"
#include "host/support/range.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

class CoefficientWatch {
public:
    explicit CoefficientWatch(const Case& description);

    // Throws InputError if a formula has no value at the first state. Warns of a front that nothing can move.
    void review_start(Marcher& marcher, Warnings& warnings) const;
    void widen_ranges(const std::vector<Interval>& fields);
    // Warns once of each formula. It reads the fields only now and then, and only if their ranges leave a doubt.
    void review(Marcher& marcher, const std::vector<FieldStatistics>& fields, Index step, double time, bool is_last,
                Warnings& warnings);

private:
    std::optional<Arguments> first_cell_where(Marcher& marcher, double time,
                                              const std::function<bool(const Arguments&)>& holds) const;
    std::optional<Arguments> find_bad_value(const CaseFormula& formula, Marcher& marcher,
                                            const std::vector<FieldStatistics>& fields, double time,
                                            double share) const;
    std::string values_text(const CaseFormula& formula, const Arguments& at) const;
    std::string place_text(const Arguments& at) const;
    void review_front(int field, const std::vector<FieldStatistics>& fields, Warnings& warnings) const;

    const Case& case_;
    std::vector<CaseFormula> formulas_;
    Index next_look_ = 0;
    // The widest range of each field so far. Overshoots are measured against it.
    std::vector<Range> seen_;
};

}  // namespace fluxmarch
