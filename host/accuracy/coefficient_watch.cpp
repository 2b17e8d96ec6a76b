#include "host/accuracy/coefficient_watch.hpp"

#include <fmt/format.h>

#include "host/case/bad_value.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {
namespace {

bool is_bad(const CaseFormula& formula, double value) {
    return std::isnan(value) || (formula.sign == Sign::not_negative && value < 0);
}

bool may_be_bad(const CaseFormula& formula, const Domain& states, int halvings) {
    const Bounds bounds = bounds_of(formula.expression, states);
    if (!bounds.may_be_undefined && !is_bad(formula, bounds.value.low)) {
        return false;
    }
    const auto in_half = [&](int which) {
        Domain half = states;
        half.q[0] = states.q[0].half(which);
        return may_be_bad(formula, half, halvings - 1);
    };
    return halvings == 0 || in_half(0) || in_half(1);
}

}  // namespace

CoefficientWatch::CoefficientWatch(const Case& description)
    : case_(description), formulas_(description.equation.formulas_of_fields_as_written) {}

// A value counts if it stays bad when the fields move by `slack` either way.
std::optional<CoefficientWatch::Violation> CoefficientWatch::find(const CaseFormula& formula, Marcher& marcher,
                                                                  const std::vector<FieldStatistics>& fields,
                                                                  double time, double slack) const {
    Domain states = whole_domain(case_);
    states.time = time;
    for (std::size_t field = 0; field < fields.size(); ++field) {
        states.q.items[field] = Interval::between(fields[field].min + slack / 2, fields[field].max - slack / 2);
    }
    std::optional<Violation> found;
    for_each_block(may_be_bad(formula, states, 6) ? case_.cell_count() : 0, [&](Index first, Index count) {
        std::vector<std::vector<double>> values;
        for (std::size_t field = 0; field < fields.size() && !found; ++field) {
            values.push_back(read_cells(marcher, field, first, count));
        }
        for (Index cell = 0; cell < count && !found; ++cell) {
            const auto moved_by = [&](double shift) {
                Arguments at{case_.centre(first + cell), time};
                std::transform(values.begin(), values.end(), at.q.items.items,
                               [&](const std::vector<double>& field) { return field.data()[cell] + shift; });
                return at;
            };
            const auto is_bad_at = [&](double shift) { return is_bad(formula, formula.expression(moved_by(shift))); };
            if (is_bad_at(0) && is_bad_at(slack) && is_bad_at(-slack)) {
                found = {formula.expression(moved_by(0)), moved_by(0)};
            }
        }
    });
    return found;
}

std::string CoefficientWatch::place_text(const Arguments& at) const {
    return fmt::format(" near {}, at t = {:g}", point_text(at.place, case_.box.dimension), at.time);
}

// A face takes a mean of its two cells' diffusivities, and knows nothing of the values in between.
void CoefficientWatch::review_front(const std::vector<FieldStatistics>& fields, Warnings& warnings) const {
    const Domain whole = whole_domain(case_);
    Interval values(fields.front().min, fields.front().max);
    for (const BoundaryCondition& condition : case_.boundaries) {
        if (condition.kind == BoundaryKind::dirichlet || condition.kind == BoundaryKind::robin) {
            values = hull(values,
                          condition.value.expression.is_constant() ? condition.value.expression.value() : values.low);
        }
    }
    const CaseFormula& diffusivity = case_.equation.diffusivity;
    constexpr int samples = 64;
    for (int sample = 1; sample < samples; ++sample) {
        Arguments at = spread_point(whole, sample);
        at.q = values.at(1.0 * sample / samples);
        if (diffusivity.expression(at) > 0) {
            warnings.add(case_.formula_origins[static_cast<std::size_t>(diffusivity.id)],
                         "this is 0 in every cell at the start, though not at the values between them, so a jump in q "
                         "does not spread as it should. Smooth the jump, or add a small diffusivity");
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
        if (const std::optional<Violation> found = find(formula, marcher, fields, 0, 0);
            found && std::isnan(found->value)) {
            throw InputError(case_.formula_origins[static_cast<std::size_t>(formula.id)],
                             "the formula " + complaint_about(false, formula.sign, place_text(found->at)));
        }
    }
    const Equation& equation = case_.equation;
    if (equation.diffusivity.expression.variables().has(Op::q) && !equation.convects() && !case_.steady &&
        marcher.rates().diffusive == 0) {
        review_front(fields, warnings);
    }
}

void CoefficientWatch::review(Marcher& marcher, const std::vector<FieldStatistics>& fields, Index step, double time,
                              bool is_last, Warnings& warnings) {
    for (const FieldStatistics& field : fields) {
        widen_range({field.min, field.max});
    }
    if (step < next_look_ && !is_last) {
        return;
    }
    next_look_ = step + step / 8 + 1;
    const auto warns = [&](const CaseFormula& formula) {
        const std::optional<Violation> found =
            find(formula, marcher, fields, time, 0.01 * std::max(seen_.span(), 1e-9 * seen_.magnitude()));
        if (found) {
            const bool is_negative = !std::isnan(found->value);
            warnings.add(case_.formula_origins[static_cast<std::size_t>(formula.id)],
                         fmt::format("the formula {}{}, where {} = {:.4g}, and the run takes {} as 0. Keep the field "
                                     "within the formula's range, or say what is meant with max(0, ...)",
                                     is_negative ? "is negative" : "has no value", place_text(found->at),
                                     case_.fields.front(), found->at.q.items[0], is_negative ? "it" : "its root"));
        }
        return found.has_value();
    };
    formulas_.erase(std::remove_if(formulas_.begin(), formulas_.end(), warns), formulas_.end());
}

}  // namespace fluxmarch
