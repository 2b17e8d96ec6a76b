// Evaluates a case's formulas at points, or averages them over cells and faces.
#pragma once

#include <utility>

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch::reference {

// A point, or a face or a cell about it.
struct Region {
    // In cells from the lower corner.
    Point centre;
    // The axes along which it is one cell wide.
    Triple<bool> extends{};

    Region point() const { return {centre, {}}; }
};

class Sampler {
public:
    Sampler(const Box& box, Quadrature rule) : box_(box), rule_(rule) {}

    double unchecked_mean(const Expression& expression, const Region& region, double time, const FieldValues& q) const;
    static double unchecked_mean(const Expression& expression, const Nodes& nodes, double time, const FieldValues& q);
    // These note a value that is not finite or lacks its sign.
    double mean(const CaseFormula& formula, const Region& region, double time, const FieldValues& q = {});
    double mean(const CaseFormula& formula, const Nodes& nodes, double time, const FieldValues& q = {});
    void begin_march() { has_begun_ = true; }
    std::optional<FormulaFault> take_fault() { return std::exchange(fault_, std::nullopt); }

private:
    // Along this axis and all after it.
    double mean_from(int axis, const Expression& expression, const Region& region, Arguments at) const;
    double checked(const CaseFormula& formula, double value, const Point& place, double time);

    Box box_;
    Quadrature rule_;
    bool has_begun_ = false;
    std::optional<FormulaFault> fault_;
};

}  // namespace fluxmarch::reference
