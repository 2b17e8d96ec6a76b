// The function of time that multiplies a flow. It is one number a stage, so the host evaluates it.
#pragma once

#include "kernels/formula/evaluate.hpp"
#include "kernels/formula/faults.hpp"

namespace fluxmarch {

class FlowFactor {
public:
    // A fault is reported at `place`.
    FlowFactor(const Problem& problem, const Point& place) : formula_(problem.flow_factor), place_(place) {}

    bool changes() const { return formula_.has_value(); }
    double value() const { return value_; }

    void refresh(double time) {
        if (!formula_) {
            return;
        }
        Registers registers;
        evaluate(formula_->instructions.data(), formula_->main, Run{{}, 1}, Time{time}, registers);
        value_ = registers[0][0];
        if (!(magnitude(value_) <= static_cast<double>(largest_real))) {
            faults_.note(FormulaFault{formula_->id, false, place_, time});
        }
    }

    std::optional<FormulaFault> take_fault() { return faults_.take(); }

private:
    struct Time {
        double time;

        FLUXMARCH_INLINE void load(const Instruction& /*instruction*/, const Run& run, Lanes<double>& lanes) const {
            broadcast(time, run, lanes);
        }
    };

    std::optional<Formula> formula_;
    Point place_;
    double value_ = 1;
    FaultLog faults_;
};

}  // namespace fluxmarch
