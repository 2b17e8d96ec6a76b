// The function of time that multiplies a flow. It is one number a stage, so the host evaluates it.
#pragma once

#include "kernels/formula/faults.hpp"
#include "kernels/numerics/formula/evaluate_at.hpp"

namespace fluxmarch {

class FlowFactor {
public:
    // A fault is reported at `place`.
    FlowFactor(const Problem& problem, const Point& place) : formula_(problem.flow_factor), place_(place) {}

    double value() const { return value_; }

    void refresh(Instant instant) {
        if (!formula_) {
            return;
        }
        const double time = instant.value();
        for (const auto& [instruction, series] : formula_->series) {
            formula_->instructions.data()[instruction].number = series->value({}, time);
        }
        value_ = evaluate_at<double>(formula_->instructions.data(), formula_->main, OnlyTime{time});
        if (!(magnitude(value_) <= static_cast<double>(largest_real))) {
            faults_.note(FormulaFault{formula_->id, false, place_, time});
        }
    }

    std::optional<FormulaFault> take_fault() { return faults_.take(); }

private:
    std::optional<Formula> formula_;
    Point place_;
    double value_ = 1;
    FaultLog faults_;
};

}  // namespace fluxmarch
