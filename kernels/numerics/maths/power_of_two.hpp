// A scale that rounds nothing, and whose inverse takes no division.
#pragma once

#include <cstring>
#include <type_traits>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

template <class T>
struct PowerOfTwo {
    T value;
    T inverse;

    // The largest that is at most size / 2^halvings, which must be a normal number.
    FLUXMARCH_INLINE static PowerOfTwo below(T size, int halvings) {
        using Bits = std::conditional_t<sizeof(T) == sizeof(float), std::uint32_t, std::uint64_t>;
        constexpr Bits of_doubling = Bits{1} << (sizeof(T) == sizeof(float) ? 23 : 52);
        constexpr Bits of_one = (sizeof(T) == sizeof(float) ? 127 : 1023) * of_doubling;
        Bits bits = 0;
        std::memcpy(&bits, &size, sizeof(bits));
        bits &= ~(of_doubling - 1);
        const Bits of_value = bits - static_cast<Bits>(halvings) * of_doubling;
        const Bits of_inverse = (2 * of_one + static_cast<Bits>(halvings) * of_doubling) - bits;
        T power = 0;
        T its_inverse = 0;
        std::memcpy(&power, &of_value, sizeof(T));
        std::memcpy(&its_inverse, &of_inverse, sizeof(T));
        return {power, its_inverse};
    }
};

}  // namespace fluxmarch
