#pragma once

#include "kernels/portable/target.hpp"

namespace fluxmarch {

// A time. If the device has sized the step that leads to it, only kernels can know its value.
class Instant {
public:
    // NOLINTNEXTLINE(google-explicit-constructor): a number is an Instant.
    FLUXMARCH_INLINE Instant(double value = 0) : value_(value) {}
    static Instant on_device(const double* place) {
        Instant instant;
        instant.place_ = place;
        return instant;
    }

    FLUXMARCH_INLINE double value() const { return thread_per_cell && place_ != nullptr ? *place_ : value_; }
    bool is_same_as(const Instant& other) const { return value_ == other.value_ && place_ == other.place_; }

private:
    double value_;
    const double* place_ = nullptr;
};

}  // namespace fluxmarch
