// A few numbers that take the same arithmetic. A CPU holds them in vectors, as far as they fill any.
#pragma once

#include "kernels/numerics/maths/state.hpp"
#include "kernels/portable/target.hpp"

namespace fluxmarch {

template <int Count>
class Pack {
public:
    // Entry n is value_of(n).
    template <class Value>
    FLUXMARCH_INLINE static Pack from(const Value& value_of) {
        return make([&](int part) { return vector_from([&](int lane) { return value_of(part * width + lane); }); },
                    [&](int number) { return value_of(in_vectors + number); });
    }

    FLUXMARCH_INLINE static Pack zeros() { return Pack{}; }

    // The entries lie `Stride` apart.
    template <int Stride>
    FLUXMARCH_INLINE static Pack load(const Real* first) {
        if constexpr (Stride == 1 && vectors > 0) {
            return make([&](int part) { return *reinterpret_cast<const Unaligned*>(first + Index{part} * width); },
                        [&](int number) { return first[in_vectors + number]; });
        } else {
            return from([&](int number) { return first[Index{number} * Stride]; });
        }
    }

    template <int Stride>
    FLUXMARCH_INLINE void store(Real* first) const {
        if constexpr (Stride == 1 && vectors > 0) {
            each<vectors>(
                [&](int part) { *reinterpret_cast<Unaligned*>(first + Index{part} * width) = vectors_[part]; });
            each<rest>([&](int number) { first[in_vectors + number] = rest_[number]; });
        } else {
            each<Count>([&](int number) { first[Index{number} * Stride] = (*this)[number]; });
        }
    }

    FLUXMARCH_INLINE Real operator[](int number) const {
        if constexpr (vectors > 0) {
            if (number < in_vectors) {
                return vectors_[number / width][number % width];
            }
        }
        return rest_[number - in_vectors];
    }

    // `operation` takes two numbers, or two vectors.
    template <class Operation>
    FLUXMARCH_INLINE Pack with(const Pack& other, const Operation& operation) const {
        return make([&](int part) { return operation(vectors_[part], other.vectors_[part]); },
                    [&](int number) { return operation(rest_[number], other.rest_[number]); });
    }

    FLUXMARCH_INLINE Pack operator+(const Pack& other) const {
        return with(other, [](auto a, auto b) { return a + b; });
    }
    FLUXMARCH_INLINE Pack operator-(const Pack& other) const {
        return with(other, [](auto a, auto b) { return a - b; });
    }
    FLUXMARCH_INLINE Pack operator*(const Pack& other) const {
        return with(other, [](auto a, auto b) { return a * b; });
    }
    FLUXMARCH_INLINE Pack operator*(Real factor) const {
        return with(*this, [=](auto a, auto /*same*/) { return a * factor; });
    }
    FLUXMARCH_INLINE Pack operator/(Real divisor) const {
        return with(*this, [=](auto a, auto /*same*/) { return a / divisor; });
    }
    FLUXMARCH_INLINE Pack lower(const Pack& other) const {
        return with(other, [](auto a, auto b) { return b < a ? b : a; });
    }
    FLUXMARCH_INLINE Pack higher(const Pack& other) const {
        return with(other, [](auto a, auto b) { return b > a ? b : a; });
    }

    FLUXMARCH_INLINE Pack magnitudes() const {
        return make([&](int part) { return max(vectors_[part], -vectors_[part]); },
                    [&](int number) { return magnitude(rest_[number]); });
    }

private:
#if defined(FLUXMARCH_THREAD_PER_CELL)
    static constexpr int width = Count + 1;
    using Vector = Real;
    using Unaligned = Real;
#else
#if defined(__AVX__) || defined(FLUXMARCH_SINGLE)
    static constexpr int width = 4;
#else
    static constexpr int width = 2;
#endif
    using Vector [[gnu::vector_size(width * sizeof(Real))]] = Real;
    using Unaligned [[gnu::vector_size(width * sizeof(Real)), gnu::aligned(sizeof(Real))]] = Real;
#endif
    static constexpr int vectors = Count / width;
    static constexpr int in_vectors = vectors * width;
    static constexpr int rest = Count - in_vectors;

    template <int Entries, class Visit>
    FLUXMARCH_INLINE static void each(const Visit& visit) {
        visit_each(visit, std::make_integer_sequence<int, Entries>{});
    }

    template <class Value>
    FLUXMARCH_INLINE static Vector vector_from([[maybe_unused]] const Value& value_of) {
        Vector vector{};
        if constexpr (vectors > 0) {
            vector = entries_of<Vector>(value_of, std::make_integer_sequence<int, width>{});
        }
        return vector;
    }

    template <class Whole, class Value, int... Lanes>
    FLUXMARCH_INLINE static Whole entries_of(const Value& value_of, std::integer_sequence<int, Lanes...> /*lanes*/) {
        return Whole{value_of(Lanes)...};
    }

    template <class OfVector, class OfRest>
    FLUXMARCH_INLINE static Pack make(const OfVector& of_vector, const OfRest& of_rest) {
        Pack pack;
        each<vectors>([&](int part) { pack.vectors_[part] = of_vector(part); });
        each<rest>([&](int number) { pack.rest_[number] = of_rest(number); });
        return pack;
    }

    // No array may be empty.
    Vector vectors_[max(vectors, 1)];
    Real rest_[max(rest, 1)];
};

}  // namespace fluxmarch
