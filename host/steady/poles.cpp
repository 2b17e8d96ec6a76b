#include "host/steady/poles.hpp"

#include "host/formula/bounds.hpp"
#include "host/steady/coupling.hpp"

namespace fluxmarch {
namespace {

class PoleSearch {
public:
    PoleSearch(const Case& description, const Expression& formula, const Residuals& first_guess, int field)
        : formula_(formula), field_(field), scale_(size_of_field(first_guess.data()[field])) {
        scale_ = scale_ > 0 ? scale_ : 1;
        for (int other = 0; other < static_cast<int>(first_guess.size()); ++other) {
            // A factor that is 0 at the first guess would hide a pole.
            const Residual& guess = first_guess.data()[other];
            domain_.q[other] = Interval::between(guess.lowest, guess.highest + 1e-12 * size_of_field(guess) + 1e-30);
        }
        // The centres keep clear of what is singular on the boundary, as 1/r is on an axis.
        for (Index cell = 0; cell < description.cell_count() && depends_on_place(formula); ++cell) {
            const Point centre = description.centre(cell);
            for (int axis = 0; axis < 3; ++axis) {
                domain_.place[axis] = cell > 0 ? hull(domain_.place[axis], centre[axis]) : centre[axis];
            }
        }
    }

    // The first pole on the way from `q`, up for a direction of 1 and down for -1. Infinite if there is none.
    double first_from(double q, double direction) const {
        constexpr int most_trials = 2000;
        double step = direction * scale_;
        for (int trial = 0; trial < most_trials && std::abs(q) < 1e30 * scale_; ++trial) {
            const double size = std::max(std::abs(q), 1e-3 * scale_);
            if (std::isfinite(largest_over(Interval::between(q, q + step)))) {
                q += step;
                step *= 2;
            } else if (std::abs(step) > 1e-14 * size) {
                step /= 2;
            } else if (const double gap = direction * 1e-7 * size; is_removable(q, gap)) {
                q += gap;
                step = gap;
            } else {
                return std::abs(q) < 1e-15 * scale_ ? 0 : q;
            }
        }
        return direction * HUGE_VAL;
    }

private:
    // Infinite if the formula may have no value.
    double largest_over(const Interval& q) const {
        Domain domain = domain_;
        domain.q[field_] = q;
        const Bounds bounds = bounds_of(formula_, domain);
        return bounds.may_be_undefined ? HUGE_VAL : bounds.value.magnitude();
    }

    // As that of sin(q)/q at 0: the formula goes on beyond it, and does not grow on the way there.
    bool is_removable(double q, double gap) const {
        const double beside = std::max(largest_over(q - gap), largest_over(q + gap));
        return std::isfinite(beside) &&
               beside <= 10 * std::max(largest_over(q - 1e3 * gap), largest_over(q + 1e3 * gap));
    }

    const Expression& formula_;
    int field_;
    // A typical size of that field.
    double scale_;
    Domain domain_;
};

}  // namespace

std::vector<Poles> poles_around(const Case& description, const Residuals& first_guess) {
    std::vector<Poles> fields;
    for (const Residual& guess : first_guess) {
        const auto field = static_cast<int>(fields.size());
        Poles& poles = fields.emplace_back();
        for (const CaseFormula& formula : description.equation.formulas_of_fields_as_written) {
            if (!formula.expression.uses_field(field)) {
                continue;
            }
            const PoleSearch search(description, formula.expression, first_guess, field);
            const double below = search.first_from(guess.highest, -1);
            const double above = search.first_from(guess.lowest, 1);
            if (below <= guess.lowest && above >= guess.highest && below < above) {
                poles = {std::max(poles.below, below), std::min(poles.above, above)};
            }
        }
    }
    return fields;
}

}  // namespace fluxmarch
