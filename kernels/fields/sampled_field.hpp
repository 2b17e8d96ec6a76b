// A device array that formulas fill: once, or again at each stage if they depend on t or q.
#pragma once

#include "kernels/fields/faults.hpp"

namespace fluxmarch {

template <class Sampling>
void fill_once(const Sampling& sampling, Real* target, double time, FaultLog& faults, const Real* q = nullptr) {
    sampling.fill_exactly(target, time, q);
    faults.note(sampling.take_fault());
}

template <class Sampling>
class SampledArray {
public:
    SampledArray() = default;
    SampledArray(const Executor& executor, const char* label, Index size) : values_(executor, label, size) {}

    // Fills the sampling's part of the array for time 0.
    void add(Sampling sampling, const Real* q, FaultLog& faults) {
        fill_once(sampling, data(), 0, faults, q);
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
