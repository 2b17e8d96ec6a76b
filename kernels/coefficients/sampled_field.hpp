// A device array that formulas fill: once, or again at each stage if they depend on t or q.
#pragma once

#include "kernels/formula/faults.hpp"

namespace fluxmarch {

template <class Sampling, class Value>
void fill_once(const Sampling& sampling, Value* target, double time, FaultLog& faults, const Real* q = nullptr) {
    sampling.fill(target, time, q, false);
    faults.note(sampling.take_fault());
}

template <class Value>
class SampledArray {
public:
    SampledArray() = default;
    SampledArray(const Executor& executor, const char* label, Index size) : values_(executor, label, size) {}

    // Fills the sampling's part of the array for time 0.
    template <class Sampling>
    void add(Sampling sampling, const Real* q, FaultLog& faults) {
        fill_once(sampling, data(), 0, faults, q);
        if (sampling.variables().change_in_time()) {
            const auto kept = std::make_shared<const Sampling>(std::move(sampling));
            changing_.push_back(
                {kept->variables().has(Op::q),
                 [kept, target = data()](double time, const Real* state) { kept->fill(target, time, state, true); },
                 [kept] { return kept->take_fault(); }});
        }
    }

    // A stage often has the time of the one before, and then only formulas of q have new values.
    void refresh(double time, const Real* q = nullptr) const {
        const bool is_new_time = std::exchange(time_, time) != time;
        for (const Changing& sampling : changing_) {
            if (is_new_time || sampling.depends_on_q) {
                sampling.refill(time, q);
            }
        }
    }

    void collect_faults(FaultLog& faults) const {
        for (const Changing& sampling : changing_) {
            faults.note(sampling.take_fault());
        }
    }

    bool changes_in_time() const { return !changing_.empty(); }
    // Null if the field was never allocated.
    Value* data() const { return values_.data(); }

private:
    struct Changing {
        bool depends_on_q;
        std::function<void(double time, const Real* q)> refill;
        std::function<std::optional<FormulaFault>()> take_fault;
    };

    DeviceArray<Value> values_;
    std::vector<Changing> changing_;
    mutable double time_ = 0;
};

using SampledField = SampledArray<Real>;
// A stream function may be far larger than its differences, which are all that counts.
using StreamFunction = SampledArray<double>;

}  // namespace fluxmarch
