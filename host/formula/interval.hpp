// Interval arithmetic. Nothing is rounded outward: the ends are what the formula itself gives there.
#pragma once

#include <algorithm>
#include <cmath>

namespace fluxmarch {

struct Interval {
    double low = 0;
    double high = 0;

    Interval(double point = 0) : low(point), high(point) {}  // NOLINT(google-explicit-constructor)
    Interval(double from, double to) : low(from), high(to) {}

    static Interval whole() { return {-HUGE_VAL, HUGE_VAL}; }
    static Interval between(double one, double other) { return {std::min(one, other), std::max(one, other)}; }

    double width() const { return high - low; }
    double middle() const { return at(0.5); }
    double at(double share) const { return low + share * (high - low); }
    // The largest and the least absolute value.
    double magnitude() const { return std::max(-low, high); }
    double least_magnitude() const { return std::max({low, -high, 0.0}); }

    bool holds(double value) const { return low <= value && value <= high; }
    bool is_zero() const { return low == 0 && high == 0; }
    bool is_finite() const { return std::isfinite(low) && std::isfinite(high); }

    Interval half(int which) const { return which == 0 ? Interval(low, middle()) : Interval(middle(), high); }
    // The part within `limits`, or their nearer end.
    Interval clamped(const Interval& limits) const {
        return {std::clamp(low, limits.low, limits.high), std::clamp(high, limits.low, limits.high)};
    }
};

inline Interval hull(const Interval& a, const Interval& b) {
    return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

inline Interval operator-(const Interval& a) { return {-a.high, -a.low}; }

// Infinities of opposite signs leave the sum open.
inline Interval operator+(const Interval& a, const Interval& b) {
    const Interval sum(a.low + b.low, a.high + b.high);
    return std::isnan(sum.low) || std::isnan(sum.high) ? Interval::whole() : sum;
}

inline Interval operator-(const Interval& a, const Interval& b) { return a + -b; }

// An infinite end is never reached, so zero times it is zero.
inline double product_of_bounds(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

inline Interval operator*(const Interval& a, const Interval& b) {
    return hull(Interval::between(product_of_bounds(a.low, b.low), product_of_bounds(a.low, b.high)),
                Interval::between(product_of_bounds(a.high, b.low), product_of_bounds(a.high, b.high)));
}

inline Interval reciprocal(const Interval& a) {
    if ((a.low < 0 && a.high > 0) || a.is_zero()) {
        return Interval::whole();
    }
    return {a.high == 0 ? -HUGE_VAL : 1 / a.high, a.low == 0 ? HUGE_VAL : 1 / a.low};
}

inline Interval absolute(const Interval& a) { return {a.least_magnitude(), a.magnitude()}; }

// For a function that only rises, or only falls.
template <class Function>
Interval monotone(const Interval& a, const Function& function) {
    return Interval::between(function(a.low), function(a.high));
}

inline Interval squared(const Interval& a) {
    return monotone(absolute(a), [](double value) { return value * value; });
}

}  // namespace fluxmarch
