#pragma once

#include "kernels/portable/device_array.hpp"

namespace fluxmarch {

// Positions for formulas, which are evaluated in double precision outside the time loop and in Real within it.
class Coordinates {
public:
    Coordinates() = default;

    // make(Number{}) gives the array in that precision.
    template <class Make>
    static Coordinates from(const Make& make) {
        Coordinates both;
        both.wide_ = make(double{});
        if constexpr (!std::is_same_v<Real, double>) {
            both.narrow_ = make(Real{});
        }
        return both;
    }

    template <class Number>
    const Number* data() const {
        if constexpr (std::is_same_v<Number, double>) {
            return wide_.data();
        } else {
            return narrow_.data();
        }
    }

    double read(Index position) const { return wide_.read(position); }

private:
    DeviceArray<double> wide_;
    DeviceArray<Real> narrow_;
};

}  // namespace fluxmarch
