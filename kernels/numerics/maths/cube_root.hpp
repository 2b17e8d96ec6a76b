#pragma once

#include <cstring>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// x^(-1/3), for a positive number that single precision can hold. Unlike std::cbrt it vectorises.
template <class T>
FLUXMARCH_INLINE T inverse_cube_root(T x) {
    // A float's bits are nearly its logarithm, which gives a first guess within 4%.
    auto guess = static_cast<float>(x);
    std::uint32_t bits = 0;
    std::memcpy(&bits, &guess, sizeof(bits));
    bits = 0x54a21d2aU - bits / 3;
    std::memcpy(&guess, &bits, sizeof(bits));
    const auto newton = [x](T y) { return multiply_add(T(1.0 / 3) * y, multiply_add(-(x * y), y * y, T(1)), y); };
    const T root = newton(newton(newton(static_cast<T>(guess))));
    return sizeof(T) == sizeof(float) ? root : newton(root);
}

}  // namespace fluxmarch
