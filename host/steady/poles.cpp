#include "host/steady/poles.hpp"

#include "host/formula/bounds.hpp"

namespace fluxmarch {
namespace {

class PoleSearch {
public:
    // `scale` is a typical size of q.
    PoleSearch(const Case& description, const Expression& formula, double scale) : formula_(formula), scale_(scale) {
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
        domain.q[0] = q;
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
    double scale_;
    Domain domain_;
};

}  // namespace

Poles poles_around(const Case& description, const Residual& first_guess) {
    const double size = std::max(-first_guess.lowest, first_guess.highest);
    Poles poles;
    for (const CaseFormula& formula : description.equation.formulas_of_fields_as_written) {
        const PoleSearch search(description, formula.expression, size > 0 ? size : 1);
        const double below = search.first_from(first_guess.highest, -1);
        const double above = search.first_from(first_guess.lowest, 1);
        if (below <= first_guess.lowest && above >= first_guess.highest && below < above) {
            poles = {std::max(poles.below, below), std::min(poles.above, above)};
        }
    }
    return poles;
}

}  // namespace fluxmarch
