// Many x86 processors take a hundred times longer over a subnormal number, and the tails of a pulse are full of them.
#pragma once

#include "kernels/portable/target.hpp"

#if defined(__SSE2__) && !defined(FLUXMARCH_THREAD_PER_CELL)
#define FLUXMARCH_CAN_FLUSH
#include <xmmintrin.h>
#endif

namespace fluxmarch {

// Beside a field of this size, what flushing loses lies far below round-off.
constexpr double least_size_for_flushing = sizeof(Real) == sizeof(float) ? 1e-12 : 1e-100;

// While it lives, its thread takes subnormal numbers as zero, if that was asked for and the processor can.
class FlushedSubnormals {
public:
    FlushedSubnormals(const FlushedSubnormals&) = delete;
    FlushedSubnormals& operator=(const FlushedSubnormals&) = delete;

#ifdef FLUXMARCH_CAN_FLUSH
    explicit FlushedSubnormals(bool is_wanted) : has_switched_(is_wanted && !are_on()) {
        if (has_switched_) {
            _mm_setcsr(_mm_getcsr() | results_and_operands);
        }
    }

    ~FlushedSubnormals() {
        if (has_switched_) {
            _mm_setcsr(_mm_getcsr() & ~results_and_operands);
        }
    }

    static bool are_on() { return (_mm_getcsr() & results_and_operands) != 0; }

private:
    static constexpr unsigned results_and_operands = 0x8040;

    bool has_switched_;
#else
    FLUXMARCH_INLINE explicit FlushedSubnormals(bool /*is_wanted*/) {}

    static bool are_on() { return false; }
#endif
};

}  // namespace fluxmarch
