// For records of faults, and for maxima. No sum takes atomics, so that results repeat exactly.
#pragma once

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

using AtomicWord = unsigned long long;

// Stores `desired` if the word holds `expected`, and returns what it held.
FLUXMARCH_INLINE AtomicWord compare_exchange(AtomicWord& word, AtomicWord expected, AtomicWord desired) {
#ifdef __CUDA_ARCH__
    return atomicCAS(&word, expected, desired);
#else
    __atomic_compare_exchange_n(&word, &expected, desired, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
    return expected;
#endif
}

FLUXMARCH_INLINE void raise_to(AtomicWord& word, AtomicWord least) {
#ifdef __CUDA_ARCH__
    atomicMax(&word, least);
#else
    AtomicWord seen = 0;
    for (AtomicWord held = compare_exchange(word, seen, least); held != seen && held < least;
         held = compare_exchange(word, seen, least)) {
        seen = held;
    }
#endif
}

}  // namespace fluxmarch
