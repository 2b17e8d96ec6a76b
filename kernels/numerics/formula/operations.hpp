// What each operation of a formula computes. The kernels and the host's evaluator both use this one definition.
#pragma once

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// clang-format off
enum class Op : std::uint8_t {
    x, y, z, t, q, data, number, table,
    negate, square, logical_not, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, log, log10, sqrt, abs, sign,
    floor, ceil, erf, erfc,
    add, subtract, multiply, divide, power, atan2, min, max, mod, hypot,
    less, less_equal, equal, not_equal, logical_and, logical_or,
    select
};

// Calls use(f), where f(a, b, c) is the operation. A caller that loops over many points chooses only once.
template <class T, class Use>
FLUXMARCH_INLINE void with_operation(Op op, const Use& use) {
    switch (op) {
    case Op::negate:      return use([](T a, T, T) { return -a; });
    case Op::square:      return use([](T a, T, T) { return a * a; });
    case Op::logical_not: return use([](T a, T, T) { return a == T(0) ? T(1) : T(0); });
    case Op::sin:         return use([](T a, T, T) { return std::sin(a); });
    case Op::cos:         return use([](T a, T, T) { return std::cos(a); });
    case Op::tan:         return use([](T a, T, T) { return std::tan(a); });
    case Op::asin:        return use([](T a, T, T) { return std::asin(a); });
    case Op::acos:        return use([](T a, T, T) { return std::acos(a); });
    case Op::atan:        return use([](T a, T, T) { return std::atan(a); });
    case Op::sinh:        return use([](T a, T, T) { return std::sinh(a); });
    case Op::cosh:        return use([](T a, T, T) { return std::cosh(a); });
    case Op::tanh:        return use([](T a, T, T) { return std::tanh(a); });
    case Op::exp:         return use([](T a, T, T) { return std::exp(a); });
    case Op::log:         return use([](T a, T, T) { return std::log(a); });
    case Op::log10:       return use([](T a, T, T) { return std::log10(a); });
    case Op::sqrt:        return use([](T a, T, T) { return std::sqrt(a); });
    case Op::abs:         return use([](T a, T, T) { return std::fabs(a); });
    case Op::sign:        return use([](T a, T, T) { return a > T(0) ? T(1) : (a < T(0) ? T(-1) : a); });
    case Op::floor:       return use([](T a, T, T) { return std::floor(a); });
    case Op::ceil:        return use([](T a, T, T) { return std::ceil(a); });
    case Op::erf:         return use([](T a, T, T) { return std::erf(a); });
    case Op::erfc:        return use([](T a, T, T) { return std::erfc(a); });
    case Op::add:         return use([](T a, T b, T) { return a + b; });
    case Op::subtract:    return use([](T a, T b, T) { return a - b; });
    case Op::multiply:    return use([](T a, T b, T) { return a * b; });
    case Op::divide:      return use([](T a, T b, T) { return a / b; });
    case Op::power:       return use([](T a, T b, T) { return std::pow(a, b); });
    case Op::atan2:       return use([](T a, T b, T) { return std::atan2(a, b); });
    // min, max and if pass a NaN on, so that it is reported and not hidden.
    case Op::min:         return use([](T a, T b, T) { return std::isnan(a) ? a : min(a, b); });
    case Op::max:         return use([](T a, T b, T) { return std::isnan(a) ? a : max(a, b); });
    case Op::select:      return use([](T a, T b, T c) { return std::isnan(a) ? a : (a != T(0) ? b : c); });
    case Op::mod:         return use([](T a, T b, T) { return a - b * std::floor(a / b); });
    case Op::hypot:       return use([](T a, T b, T) { return std::hypot(a, b); });
    case Op::less:        return use([](T a, T b, T) { return a < b ? T(1) : T(0); });
    case Op::less_equal:  return use([](T a, T b, T) { return a <= b ? T(1) : T(0); });
    case Op::equal:       return use([](T a, T b, T) { return a == b ? T(1) : T(0); });
    case Op::not_equal:   return use([](T a, T b, T) { return a != b ? T(1) : T(0); });
    case Op::logical_and: return use([](T a, T b, T) { return a != T(0) && b != T(0) ? T(1) : T(0); });
    case Op::logical_or:  return use([](T a, T b, T) { return a != T(0) || b != T(0) ? T(1) : T(0); });
    default:              return;
    }
}
// clang-format on

// A set of the variables x, y, z, t and q, and of `data` for data that vary in space.
struct Variables {
    unsigned bits = 0;

    static constexpr Variables only(Op variable) { return {1U << static_cast<unsigned>(variable)}; }
    constexpr bool has(Op variable) const { return (bits & only(variable).bits) != 0; }
    constexpr bool has_any_of(Variables others) const { return (bits & others.bits) != 0; }
    constexpr bool has_axis(int axis) const { return has(static_cast<Op>(axis)); }
    constexpr bool within(Variables others) const { return (bits & ~others.bits) == 0; }
    constexpr bool has_coordinates() const { return has(Op::x) || has(Op::y) || has(Op::z); }
    constexpr bool none() const { return bits == 0; }
    constexpr bool change_in_time() const { return has(Op::t) || has(Op::q); }
    constexpr Variables operator|(Variables others) const { return {bits | others.bits}; }
};

}  // namespace fluxmarch
