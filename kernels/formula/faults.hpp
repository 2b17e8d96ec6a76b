// Catches a formula's values that are not finite or lack their sign.
#pragma once

#include <cstring>
#include <utility>

#include "kernels/formula/device_data.hpp"
#include "kernels/model/marcher.hpp"
#include "kernels/numerics/maths/atomics.hpp"
#include "kernels/portable/device_array.hpp"
#include "kernels/portable/instant.hpp"

namespace fluxmarch {

// The lowest point with a fault, at the first time that had one. Threads change it by atomics alone, so every back
// end names the same point. Both words are zero until then.
struct FaultRecord {
    using Word = AtomicWord;

    // The complement of the time's bits.
    Word time_code;
    // The complement of twice the point's number, plus one if its value is finite.
    Word point_code;

    FLUXMARCH_INLINE void note(double time, Index point, bool is_finite) {
        Word bits = 0;
        std::memcpy(&bits, &time, sizeof(bits));
        const Word first = compare_exchange(time_code, Word{0}, ~bits);
        if (first == 0 || first == ~bits) {
            raise_to(point_code, ~static_cast<Word>(2 * point + (is_finite ? 1 : 0)));
        }
    }

    bool holds_fault() const { return time_code != 0; }
    bool is_finite() const { return ~point_code % 2 == 1; }
    Index point() const { return static_cast<Index>(~point_code / 2); }

    double time() const {
        const Word bits = ~time_code;
        double value = 0;
        std::memcpy(&value, &bits, sizeof(value));
        return value;
    }
};

struct FaultCheck {
    Sign sign;
    // Null if faults are not reported.
    FaultRecord* record;
    Instant time;

    // It admits all from here to the largest number.
    FLUXMARCH_INLINE Real least() const {
        return sign == Sign::any ? -largest_real : (sign == Sign::positive ? least_normal_real : Real(0));
    }

    FLUXMARCH_INLINE bool admits(Real value) const { return value <= largest_real && (value >= least() || value > 0); }

    // number() gives the point's number, which is needed only for a fault.
    template <class Number>
    FLUXMARCH_INLINE double checked(double value, const Number& number) const {
        if (admits(static_cast<Real>(value))) {
            return value;
        }
        const bool is_finite = magnitude(static_cast<Real>(value)) <= largest_real;

        if (record == nullptr) {
            // Round-off may take q just below zero, where a diffusivity such as q must not turn negative.
            return is_finite ? 0.0 : value;
        }
        record->note(time.value(), number(), is_finite);
        return value;
    }
};

// A formula on the device, with the record of its first fault.
class DeviceFormula {
public:
    DeviceFormula(const Executor& executor, const Formula& formula, const DataSites& sites)
        : variables(formula.variables),
          quadrature(formula.quadrature),
          main(formula.main),
          instructions(executor, "formula", formula.instructions),
          id_(formula.id),
          sign_(formula.sign),
          record_(executor, "formula fault", 1),
          data_(executor, formula, sites) {}

    // Before it is evaluated at that time.
    void move_to(Instant time, const std::optional<IndexRange>& sites = {}) const {
        data_.move_to(time, instructions, sites);
    }
    DataValues data() const { return data_.view(); }

    // In the time loop a formula of q reports no fault: a bad q is a diverged run, not a bad formula.
    FaultCheck check(Instant time, bool is_in_loop) const {
        return {sign_, is_in_loop && variables.has(Op::q) ? nullptr : record_.data(), time};
    }

    // place_of(number) is where a point lies.
    template <class Place>
    std::optional<FormulaFault> take_fault(const Place& place_of) const {
        const FaultRecord record = record_.read(0);
        if (!record.holds_fault()) {
            return std::nullopt;
        }
        record_.write(0, {});
        return FormulaFault{id_, record.is_finite(), place_of(record.point()), record.time()};
    }

    Variables variables;
    Quadrature quadrature;
    Routine main;
    DeviceArray<Instruction> instructions;

private:
    int id_;
    Sign sign_;
    DeviceArray<FaultRecord> record_;
    DeviceData data_;
};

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

}  // namespace fluxmarch
