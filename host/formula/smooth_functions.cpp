#include "host/formula/smooth_functions.hpp"

namespace fluxmarch {
namespace {

const Interval not_negative(0, HUGE_VAL);

// Whether the interval holds `angle` plus some multiple of `period`.
bool passes(const Interval& a, double angle, double period) {
    return !(a.width() < period) || std::ceil((a.low - angle) / period) * period + angle <= a.high;
}

template <class Wave>
Interval wave_over(const Interval& a, double crest, const Wave& wave) {
    const Interval ends = a.is_finite() ? monotone(a, wave) : Interval(-1, 1);
    return {passes(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low, passes(a, crest, 2 * M_PI) ? 1 : ends.high};
}

Interval power_of(const Interval& a, double exponent) {
    if (exponent < 0) {
        return reciprocal(power_of(a, -exponent));
    }
    return monotone(std::fmod(exponent, 2) == 0 ? absolute(a) : a,
                    [=](double base) { return std::pow(base, exponent); });
}

FunctionBounds trigonometric(Op op, const Interval& a) {
    if (op == Op::tan) {
        const Interval tangent =
            passes(a, M_PI_2, M_PI) ? Interval::whole() : monotone(a, [](double x) { return std::tan(x); });
        return {tangent, 1 + squared(tangent), 2 * tangent * (1 + squared(tangent))};
    }
    const Interval sine = wave_over(a, M_PI_2, [](double x) { return std::sin(x); });
    const Interval cosine = wave_over(a, 0, [](double x) { return std::cos(x); });
    return op == Op::sin ? FunctionBounds{sine, cosine, -sine} : FunctionBounds{cosine, -sine, -cosine};
}

FunctionBounds inverse_trigonometric(Op op, const Interval& a) {
    if (op == Op::atan) {
        const Interval slope = reciprocal(1 + squared(a));
        return {monotone(a, [](double x) { return std::atan(x); }), slope, -2 * a * squared(slope)};
    }
    const Interval within = a.clamped({-1, 1});
    const Interval slope = (op == Op::asin ? 1 : -1) * power_of(1 - squared(within), -0.5);
    return {monotone(within, [=](double x) { return op == Op::asin ? std::asin(x) : std::acos(x); }), slope,
            within * slope * squared(slope), a.magnitude() > 1};
}

FunctionBounds hyperbolic(Op op, const Interval& a) {
    if (op == Op::tanh) {
        const Interval value = monotone(a, [](double x) { return std::tanh(x); });
        return {value, 1 - squared(value), -2 * value * (1 - squared(value))};
    }
    const Interval odd = monotone(a, [](double x) { return std::sinh(x); });
    const Interval even = monotone(absolute(a), [](double x) { return std::cosh(x); });
    return op == Op::sinh ? FunctionBounds{odd, even, odd} : FunctionBounds{even, odd, even};
}

Interval exponential(const Interval& a) {
    return monotone(a, [](double x) { return std::exp(x); });
}

FunctionBounds logarithm(Op op, const Interval& a) {
    const Interval within = a.clamped(not_negative);
    const Interval slope = (op == Op::log ? 1 : M_LOG10E) * reciprocal(within);
    return {monotone(within, [=](double x) { return op == Op::log ? std::log(x) : std::log10(x); }), slope,
            -slope * reciprocal(within), a.low < 0};
}

FunctionBounds error_function(Op op, const Interval& a) {
    const Interval slope = (op == Op::erf ? M_2_SQRTPI : -M_2_SQRTPI) * exponential(-squared(a));
    return {monotone(a, [=](double x) { return op == Op::erf ? std::erf(x) : std::erfc(x); }), slope, -2 * a * slope};
}

}  // namespace

FunctionBounds constant_power(const Interval& a, double exponent) {
    const bool is_whole = exponent == std::round(exponent);
    const Interval base = is_whole ? a : a.clamped(not_negative);
    return {power_of(base, exponent), exponent * power_of(base, exponent - 1),
            exponent * (exponent - 1) * power_of(base, exponent - 2), !is_whole && a.low < 0};
}

FunctionBounds smooth_function(Op op, const Interval& a) {
    switch (op) {
    case Op::negate:
        return {-a, -1, 0};
    case Op::square:
        return {squared(a), 2 * a, 2};
    case Op::sqrt:
        return constant_power(a, 0.5);
    case Op::sin:
    case Op::cos:
    case Op::tan:
        return trigonometric(op, a);
    case Op::asin:
    case Op::acos:
    case Op::atan:
        return inverse_trigonometric(op, a);
    case Op::sinh:
    case Op::cosh:
    case Op::tanh:
        return hyperbolic(op, a);
    case Op::log:
    case Op::log10:
        return logarithm(op, a);
    case Op::erf:
    case Op::erfc:
        return error_function(op, a);
    default:
        const Interval value = exponential(a);
        return {value, value, value};
    }
}

}  // namespace fluxmarch
