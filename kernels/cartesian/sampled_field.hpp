// A device array that formulas fill: once, or again at each stage if they depend on t or q.
#pragma once

#include <utility>

#include "kernels/cartesian/sampling.hpp"

namespace fluxmarch {

// Keeps the first fault until it is taken.
class FaultLog {
public:
    void note(const std::optional<FormulaFault>& fault) {
        if (fault && (!first_ || fault->time < first_->time)) {
            first_ = fault;
        }
    }

    std::optional<FormulaFault> take() { return std::exchange(first_, std::nullopt); }

private:
    std::optional<FormulaFault> first_;
};

class SampledField {
public:
    SampledField() = default;
    SampledField(const Executor& executor, const char* label, Index size) : values_(executor, label, size) {}

    // Fills the sampling's part of the array for time 0.
    void add(Sampling sampling, const Real* q, FaultLog& faults) {
        sampling.fill_exactly(data(), 0, q);
        faults.note(sampling.take_fault());
        if (sampling.changes_in_time()) {
            changing_.push_back(std::move(sampling));
        }
    }

    void refresh(double time, const Real* q = nullptr) const {
        for (const Sampling& sampling : changing_) {
            sampling.refill(data(), time, q);
        }
    }

    void collect_faults(FaultLog& faults) const {
        for (const Sampling& sampling : changing_) {
            faults.note(sampling.take_fault());
        }
    }

    bool changes_in_time() const { return !changing_.empty(); }
    // Null if the field was never allocated.
    Real* data() const { return values_.data(); }

private:
    DeviceArray<Real> values_;
    std::vector<Sampling> changing_;
};

}  // namespace fluxmarch
