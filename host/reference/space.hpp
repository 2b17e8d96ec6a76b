// The reference solver's view of a mesh: the field, the coefficients and the boundary data at one moment.
#pragma once

#include "host/reference/line.hpp"
#include "host/reference/sampler.hpp"

namespace fluxmarch::reference {

class Space {
public:
    explicit Space(const Case& description);
    Space(const Space&) = delete;
    Space& operator=(const Space&) = delete;
    virtual ~Space() = default;

    // The fields of a system follow one another in all arrays over cells, and in those of amounts.
    Values amounts_of(const Values& q) const;

    // `amounts` is density * q, or a gas's mass, momentum and energy. Nodes that hold a value are set in it, and the
    // total that this adds is returned.
    virtual double move_to(Values& amounts, double time) = 0;
    virtual Values cell_means(const CaseFormula& formula, double time) = 0;
    virtual Values source_slopes() const = 0;

    // Adds what the faces bring to each cell, per unit volume, and returns each field's total from outside.
    virtual Values add_inflows(Values& change) const = 0;
    virtual void add_rates(CellRates& rates) const = 0;
    // The size of q that boundary values could bring in within a step.
    virtual double wall_supply(double dt) const = 0;
    virtual bool holds(std::size_t /*cell*/) const { return false; }

    // What the faces bring to each cell of another field, under the scheme's two-point part and these coefficients.
    Values two_point_inflows(Values field) {
        Values change(field.size());
        q_.swap(field);
        scheme_ = two_point_part(case_.scheme);
        add_inflows(change);
        scheme_ = case_.scheme;
        q_.swap(field);
        return change;
    }

    // Sums over each cell's faces, with the source's stiffness.
    CellRates cell_rates() const {
        const Values zeros(cell_count());
        CellRates sums{zeros, zeros, source_slopes()};
        for (double& slope : sums.stiffness) {
            slope = std::isfinite(slope) ? std::abs(slope) : 0;
        }
        add_rates(sums);
        return sums;
    }

    void begin_march() { sampler_.begin_march(); }
    const Values& volumes() const { return volumes_; }
    const Values& q() const { return q_; }
    const Values& density() const { return density_; }
    const Values& source() const { return source_; }
    std::optional<FormulaFault> take_fault() { return sampler_.take_fault(); }

protected:
    std::size_t cell_count() const { return static_cast<std::size_t>(case_.cell_count()); }
    FieldValues fields_of(std::size_t cell) const;
    void take_amounts(const Values& amounts);
    Values initial_fields();

    // The nodes that a cell's sources are averaged over where they are narrow, and else null.
    const Nodes* subdivision_of(std::size_t cell) const {
        const auto found = case_.subdivided_cells.find(static_cast<Index>(cell));
        return found != case_.subdivided_cells.end() ? &found->second : nullptr;
    }

    // Samples a wall's data through mean_of(formula), if they may have changed.
    template <class Mean>
    void refresh_side(const BoundaryCondition& condition, Side& side, const Mean& mean_of) const {
        const auto refresh = [&](const CaseFormula& formula, double& value) {
            value = is_stale(formula.expression.variables()) ? mean_of(formula) : value;
        };
        side.kind = condition.kind;
        refresh(condition.value, side.value);
        refresh(condition.coefficient, side.coefficient);
        for (int field = 0; field < static_cast<int>(condition.state.size()); ++field) {
            refresh(condition.state.data()[field], side.state.items[field]);
            side.value = std::max(field > 0 ? side.value : 0, std::abs(side.state.items[field]));
        }
    }

    // Likewise, through mean_of(formula, cell).
    template <class Mean>
    void refresh_cells(const CaseFormula& formula, double* values, const Mean& mean_of) const {
        for (std::size_t cell = 0; cell < cell_count() && is_stale(formula.expression.variables()); ++cell) {
            values[cell] = mean_of(formula, cell);
        }
    }
    template <class Mean>
    void refresh_sources(const Mean& mean_of) {
        source_.resize(q_.size());
        double* values = source_.data();
        for (const CaseFormula& formula : equation_.source_of_each_field()) {
            refresh_cells(formula, values, mean_of);
            values += cell_count();
        }
    }

    bool is_stale(Variables used) const { return is_new_ || used.change_in_time(); }

    // The mean of the diffusivity between two cells, where `share` of the distance lies in the first.
    double mean_diffusivity(double one, double other, double share) const {
        if (scheme_.takes_arithmetic_mean || one == other) {
            return (one + other) / 2;
        }
        return one == 0 || other == 0 ? 0 : 1 / (share / one + (1 - share) / other);
    }

    // It may fall to zero at a wall, as a radius does on an axis.
    CaseFormula wall_density() const {
        return {equation_.density.expression, Sign::not_negative, equation_.density.id};
    }

    const Case& case_;
    const Equation& equation_;
    Scheme scheme_;
    Sampler sampler_;
    bool is_new_ = true;
    double time_ = 0;
    Values volumes_;
    Values q_;
    Values density_;
    Values diffusivity_;
    Values source_;
};

}  // namespace fluxmarch::reference
