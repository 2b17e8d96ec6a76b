// Small maths for host and device code alike. It needs no Kokkos, so the driver may include it.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#ifdef __CUDACC__
#define FLUXMARCH_INLINE __host__ __device__ __forceinline__
// For long code with many callers.
#define FLUXMARCH_OUTLINE __host__ __device__ __noinline__
// For long code outside vector loops. A call would cost a GPU's kernel its registers, but a CPU's compiler may choose.
#define FLUXMARCH_LONG FLUXMARCH_INLINE
// Before a template that calls what it is given, which is host code for the host and device code for the device.
#define FLUXMARCH_CALLS_EITHER _Pragma("nv_exec_check_disable")
#else
#define FLUXMARCH_INLINE inline FLUXMARCH_IN_LOOP
#define FLUXMARCH_OUTLINE __attribute__((noinline))
#define FLUXMARCH_LONG inline
#define FLUXMARCH_CALLS_EITHER
#endif

// After the parameters of a long lambda that a vector loop calls. Without optimisation it would only slow the compiler.
#if defined(__OPTIMIZE__) || defined(__CUDACC__)
#define FLUXMARCH_IN_LOOP __attribute__((always_inline))
#else
#define FLUXMARCH_IN_LOOP
#endif

#define FLUXMARCH_PRAGMA(text) _Pragma(#text)

#ifdef __CUDA_ARCH__
#define FLUXMARCH_UNROLL _Pragma("unroll")
#define FLUXMARCH_KEEP_LOOP _Pragma("unroll 1")
#define FLUXMARCH_UNROLL_BY(count) FLUXMARCH_PRAGMA(unroll(count))
#else
#define FLUXMARCH_UNROLL
#define FLUXMARCH_KEEP_LOOP
#define FLUXMARCH_UNROLL_BY(count)
#endif

// A loop over cells vectorises only if g++ has written out the short loops inside it.
#if defined(__CUDACC__) || defined(__clang__)
#define FLUXMARCH_WRITE_OUT
#else
#define FLUXMARCH_WRITE_OUT _Pragma("GCC unroll 3")
#endif

namespace fluxmarch {

using Index = std::int64_t;

#ifdef __CUDA_ARCH__
constexpr bool is_device_code = true;
#else
constexpr bool is_device_code = false;
#endif

// On a GPU, what was read from memory before this is read again after it, and does not wait in registers.
FLUXMARCH_INLINE void spare_registers() {
#ifdef __CUDA_ARCH__
    asm volatile("" ::: "memory");
#endif
}

// std::array is not usable in device code.
template <class T, int Size>
struct Array {
    T items[Size];

    FLUXMARCH_INLINE static constexpr int size() { return Size; }
    FLUXMARCH_INLINE constexpr T& operator[](int position) { return items[position]; }
    FLUXMARCH_INLINE constexpr const T& operator[](int position) const { return items[position]; }
};

template <class T>
using Triple = Array<T, 3>;

// An entry of a triple that may lie in a GPU's registers, which cannot be indexed.
template <class T>
FLUXMARCH_INLINE T along(int axis, const Triple<T>& triple) {
    return axis == 0 ? triple[0] : (axis == 1 ? triple[1] : triple[2]);
}

template <class T>
FLUXMARCH_INLINE constexpr T product(const Triple<T>& factors) {
    return factors[0] * factors[1] * factors[2];
}

template <class T>
FLUXMARCH_INLINE constexpr T min(T a, T b) {
    return a < b ? a : b;
}

template <class T>
FLUXMARCH_INLINE constexpr T max(T a, T b) {
    return a > b ? a : b;
}

template <class T>
FLUXMARCH_INLINE constexpr T clamp(T value, T low, T high) {
    return min(max(value, low), high);
}

template <class T>
FLUXMARCH_INLINE T magnitude(T value) {
    return std::fabs(value);
}

// In device code, std::numeric_limits is out of reach.
template <class T>
FLUXMARCH_INLINE constexpr T infinite() {
    return static_cast<T>(HUGE_VALF);
}

// About the least positive number that has all its digits.
template <class T>
FLUXMARCH_INLINE constexpr T least_normal() {
    return T(sizeof(T) == sizeof(float) ? 1e-37 : 1e-307);
}

template <class T>
FLUXMARCH_INLINE bool is_finite(T value) {
    return magnitude(value) < infinite<T>();
}

// a * b + c. The compiler may not fuse these by itself, or a face's two cells could round its flux differently.
template <class T>
FLUXMARCH_INLINE T multiply_add(T a, T b, T c) {
#if defined(FP_FAST_FMA) || defined(__CUDA_ARCH__)
    return std::fma(a, b, c);
#else
    return a * b + c;
#endif
}

// The smaller of two numbers of one sign, or zero.
template <class T>
FLUXMARCH_INLINE T minmod(T a, T b) {
    return max(min(a, b), min(max(a, b), T(0)));
}

FLUXMARCH_INLINE constexpr Index divide_up(Index count, Index size) { return (count + size - 1) / size; }

// A sum that carries its own rounding error, so that its accuracy does not depend on its length.
struct CompensatedSum {
    double high = 0;
    double low = 0;

    FLUXMARCH_INLINE void add(double term) {
        const double sum = high + term;
        const double taken = sum - high;
        low += (high - (sum - taken)) + (term - taken);
        high = sum;
    }

    FLUXMARCH_INLINE void merge(const CompensatedSum& other) {
        add(other.high);
        low += other.low;
    }

    FLUXMARCH_INLINE double value() const { return high + low; }
};

}  // namespace fluxmarch
