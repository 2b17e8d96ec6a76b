#include "host/accuracy/coefficient_watch.hpp"

#include <array>

#include <fmt/format.h>

#include "host/case/bad_value.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {
namespace {

bool is_bad(const CaseFormula& formula, double value) {
    return std::isnan(value) || (formula.sign == Sign::not_negative && value < 0);
}

// The fields that the formula uses are halved in turn.
bool may_be_bad(const CaseFormula& formula, const Domain& states, int halvings, int field = 0) {
    const Bounds bounds = bounds_of(formula.expression, states);
    if (!bounds.may_be_undefined && !is_bad(formula, bounds.value.low)) {
        return false;
    }
    while (!formula.expression.uses_field(field % most_fields)) {
        ++field;
    }
    const auto in_half = [&](int which) {
        Domain half = states;
        half.q[field % most_fields] = states.q[field % most_fields].half(which);
        return may_be_bad(formula, half, halvings - 1, field + 1);
    };
    return halvings == 0 || in_half(0) || in_half(1);
}

}  // namespace

CoefficientWatch::CoefficientWatch(const Case& description)
    : case_(description),
      formulas_(description.equation.formulas_of_fields_as_written),
      seen_(description.fields.size()) {}

void CoefficientWatch::widen_ranges(const std::vector<Interval>& fields) {
    for (int field = 0; field < static_cast<int>(fields.size()); ++field) {
        for (int other = 0; other < static_cast<int>(fields.size()); ++other) {
            if (case_.equation.are_of_one_kind(field, other, case_.box.dimension)) {
                seen_.data()[field].add_all(std::array{fields.data()[other].low, fields.data()[other].high});
            }
        }
    }
}

std::optional<Arguments> CoefficientWatch::first_cell_where(Marcher& marcher, double time,
                                                            const std::function<bool(const Arguments&)>& holds) const {
    std::optional<Arguments> found;
    for_each_block(case_.cell_count(), [&](Index first, Index count) {
        std::vector<std::vector<double>> values;
        for (std::size_t field = 0; field < case_.fields.size() && !found; ++field) {
            values.push_back(read_cells(marcher, field, first, count));
        }
        Arguments at{{}, time};
        for (Index cell = 0; cell < count && !found; ++cell) {
            at.place = case_.centre(first + cell);
            std::transform(values.begin(), values.end(), at.q.items.items,
                           [&](const std::vector<double>& field) { return field.data()[cell]; });
            if (holds(at)) {
                found = at;
            }
        }
    });
    return found;
}

// A value counts if it stays bad when the fields move by this share of their ranges either way.
std::optional<Arguments> CoefficientWatch::find_bad_value(const CaseFormula& formula, Marcher& marcher,
                                                          const std::vector<FieldStatistics>& fields, double time,
                                                          double share) const {
    Domain states = whole_domain(case_);
    states.time = time;
    std::vector<double> slacks;
    for (std::size_t field = 0; field < fields.size(); ++field) {
        const double slack = share > 0 ? share * std::max(seen_[field].span(), 1e-9 * seen_[field].magnitude()) : 0;
        states.q.items[field] = Interval::between(fields[field].min + slack / 2, fields[field].max - slack / 2);
        slacks.push_back(slack);
    }
    const auto is_bad_at = [&](Arguments at, double way) {
        for (std::size_t field = 0; field < fields.size(); ++field) {
            at.q.items.items[field] += way * slacks[field];
        }
        return is_bad(formula, formula.expression(at));
    };
    const auto stays_bad = [&](const Arguments& at) {
        return is_bad(formula, formula.expression(at)) && is_bad_at(at, 1) && is_bad_at(at, -1);
    };
    return may_be_bad(formula, states, 6) ? first_cell_where(marcher, time, stays_bad) : std::nullopt;
}

std::string CoefficientWatch::values_text(const CaseFormula& formula, const Arguments& at) const {
    Names values;
    for (int field = 0; field < case_.equation.field_count(); ++field) {
        if (formula.expression.uses_field(field)) {
            values.push_back(fmt::format("{} = {:.4g}", case_.fields.data()[field], at.q.items[field]));
        }
    }
    return list_of(values, "and");
}

std::string CoefficientWatch::place_text(const Arguments& at) const {
    return fmt::format(" near {}, at t = {:g}", point_text(at.place, case_.box.dimension), at.time);
}

// A face takes a mean of its two cells' diffusivities, and knows nothing of the values in between.
void CoefficientWatch::review_front(int field, const std::vector<FieldStatistics>& fields, Warnings& warnings) const {
    const Domain whole = whole_domain(case_);
    Interval values(fields.data()[field].min, fields.data()[field].max);
    for (const BoundaryCondition& condition : case_.boundaries) {
        const auto& [kind, value, coefficient] = condition.fields.data()[field];
        if ((kind == BoundaryKind::dirichlet || kind == BoundaryKind::robin) && value.expression.is_constant()) {
            values = hull(values, value.expression.value());
        }
    }
    const CaseFormula& diffusivity = case_.equation.diffusivities.data()[field];
    constexpr int samples = 64;
    for (int sample = 1; sample < samples; ++sample) {
        Arguments at = spread_point(whole, sample);
        std::transform(fields.begin(), fields.end(), at.q.items.items, std::mem_fn(&FieldStatistics::max));
        at.q.items[field] = values.at(1.0 * sample / samples);
        if (diffusivity.expression(at) > 0) {
            warnings.add(case_.origin_of(diffusivity),
                         fmt::format("this is 0 in every cell at the start, though not at the values between them, so "
                                     "a jump in {} does not spread as it should. Smooth the jump, or add a small "
                                     "diffusivity",
                                     case_.fields.data()[field]));
            return;
        }
    }
}

void CoefficientWatch::review_start(Marcher& marcher, Warnings& warnings) const {
    if (formulas_.empty()) {
        return;
    }
    const std::vector<FieldStatistics> fields = marcher.statistics();
    for (const CaseFormula& formula : formulas_) {
        if (const auto at = find_bad_value(formula, marcher, fields, 0, 0); at && std::isnan(formula.expression(*at))) {
            throw InputError(case_.origin_of(formula),
                             "the formula " + complaint_about(false, formula.sign, place_text(*at)));
        }
    }
    const Equation& equation = case_.equation;
    for (int field = 0; field < equation.field_count() && !equation.convects() && !case_.steady; ++field) {
        const Expression& diffusivity = equation.diffusivities.data()[field].expression;
        const auto diffuses = [&](const Arguments& at) { return diffusivity(at) > 0; };
        // The marcher's rate is that of the fastest species.
        if (diffusivity.uses_field(field) &&
            (marcher.rates().diffusive == 0 || (equation.has_species() && !first_cell_where(marcher, 0, diffuses)))) {
            review_front(field, fields, warnings);
        }
    }
}

void CoefficientWatch::review(Marcher& marcher, const std::vector<FieldStatistics>& fields, Index step, double time,
                              bool is_last, Warnings& warnings) {
    if (formulas_.empty()) {
        return;
    }
    std::vector<Interval> ranges;
    std::transform(fields.begin(), fields.end(), std::back_inserter(ranges),
                   [](const FieldStatistics& field) { return Interval(field.min, field.max); });
    widen_ranges(ranges);
    if (step < next_look_ && !is_last) {
        return;
    }
    next_look_ = step + step / 8 + 1;
    const auto warns = [&](const CaseFormula& formula) {
        const std::optional<Arguments> at = find_bad_value(formula, marcher, fields, time, 0.01);
        if (at) {
            const bool is_negative = !std::isnan(formula.expression(*at));
            warnings.add(case_.origin_of(formula),
                         fmt::format("the formula {}{}, where {}, and the run takes {} as 0. Keep the field within the "
                                     "formula's range, or say what is meant with max(0, ...)",
                                     is_negative ? "is negative" : "has no value", place_text(*at),
                                     values_text(formula, *at), is_negative ? "it" : "its root"));
        }
        return at.has_value();
    };
    formulas_.erase(std::remove_if(formulas_.begin(), formulas_.end(), warns), formulas_.end());
}

}  // namespace fluxmarch
