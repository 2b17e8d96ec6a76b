// Device arrays that a FieldSource fills: once, or again at each stage if it depends on t or on the fields.
#pragma once

#include "kernels/formula/faults.hpp"
#include "kernels/model/block.hpp"
#include "kernels/portable/ranges.hpp"

namespace fluxmarch {

// One of the two is null.
struct SampleTarget {
    Real* values = nullptr;
    double* precise = nullptr;

    FLUXMARCH_INLINE void store(Index at, double value) const {
        if (values != nullptr) {
            values[at] = static_cast<Real>(value);
        } else {
            precise[at] = value;
        }
    }
};

// One source at one set of places.
class Sampling : public Interface {
public:
    // `q` is the first of all fields, laid out like the target.
    virtual void fill(SampleTarget target, Instant time, const Real* q, bool is_in_loop) const = 0;
    virtual std::optional<FormulaFault> take_fault() const = 0;
    virtual Variables variables() const = 0;

    // Within the march: fills at least these entries of the target.
    virtual void fill_part(const IndexRange& /*entries*/, SampleTarget target, Instant time, const Real* q) const {
        fill(target, time, q, true);
    }

    // For a CPU that samples these points as it needs them: fill() now leaves them out. False if it cannot.
    virtual bool leave_out(const Block& /*points*/) const { return false; }
    // In the calling thread, at the time of the last fill().
    virtual void fill_block(const Block& /*points*/, Real* /*values*/, const Real* /*q*/) const {}

    void fill_once(SampleTarget target, double time, FaultLog& faults, const Real* q = nullptr) const {
        fill(target, time, q, false);
        faults.note(take_fault());
    }
};

// Brings those samples up to date that depend on t or on the fields.
class Resampler {
public:
    // A stage often has the time of the one before, and then only formulas of the fields have new values.
    void refresh(Instant time, const Real* q = nullptr) const {
        const bool is_new_time = !std::exchange(time_, time).is_same_as(time);
        for (const auto& [sampling, target] : changing_) {
            if (is_new_time || sampling->variables().has(Op::q)) {
                sampling->fill(target, time, q, true);
            }
        }
    }

    // The same for some entries of each field, if their formulas use one of these variables.
    void refresh(const IndexRanges& entries, Variables changed, Instant time, const Real* q = nullptr) const {
        for (const Changing& part : changing_) {
            if (part.sampling->variables().has_any_of(changed)) {
                time_ = std::numeric_limits<double>::quiet_NaN();
                for_each_range(entries,
                               [&](const IndexRange& range) { part.sampling->fill_part(range, part.target, time, q); });
            }
        }
    }

    void collect_faults(FaultLog& faults) const {
        for (const Changing& part : changing_) {
            faults.note(part.sampling->take_fault());
        }
    }

    bool changes_in_time() const { return !changing_.empty(); }
    // Null unless just one sampling changes it.
    const Sampling* only_sampling() const { return changing_.size() == 1 ? changing_.front().sampling.get() : nullptr; }

protected:
    struct Changing {
        std::shared_ptr<const Sampling> sampling;
        SampleTarget target;
    };
    std::vector<Changing> changing_;

private:
    mutable Instant time_;
};

// A stream function is kept in double, since it may be far larger than its differences, which are all that counts.
template <class Value>
class SampledArray : public Resampler {
public:
    SampledArray() = default;
    SampledArray(const Executor& executor, const char* label, Index size) : values_(executor, label, size) {}

    // Fills the sampling's part of the array for time 0, from entry `first` on.
    void add(std::unique_ptr<const Sampling> sampling, const Real* q, FaultLog& faults, Index first = 0) {
        SampleTarget target;
        if constexpr (std::is_same_v<Value, Real>) {
            target.values = data() + first;
        } else {
            target.precise = data() + first;
        }
        sampling->fill_once(target, 0, faults, q);
        if (sampling->variables().change_in_time()) {
            changing_.push_back({std::move(sampling), target});
        }
    }

    const DeviceArray<Value>& array() const { return values_; }
    // Null if the field was never allocated.
    Value* data() const { return values_.data(); }

private:
    DeviceArray<Value> values_;
};

using SampledField = SampledArray<Real>;

}  // namespace fluxmarch
