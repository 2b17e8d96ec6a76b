// Vectors in space, and symmetric matrices. Components past a mesh's dimension are zero.
#pragma once

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

template <class T>
FLUXMARCH_INLINE Triple<T> operator+(const Triple<T>& a, const Triple<T>& b) {
    return {{a[0] + b[0], a[1] + b[1], a[2] + b[2]}};
}

template <class T>
FLUXMARCH_INLINE Triple<T> operator-(const Triple<T>& a, const Triple<T>& b) {
    return {{a[0] - b[0], a[1] - b[1], a[2] - b[2]}};
}

template <class T>
FLUXMARCH_INLINE Triple<T> operator*(T factor, const Triple<T>& a) {
    return {{factor * a[0], factor * a[1], factor * a[2]}};
}

template <class T>
FLUXMARCH_INLINE T dot(const Triple<T>& a, const Triple<T>& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class T>
FLUXMARCH_INLINE Triple<T> cross(const Triple<T>& a, const Triple<T>& b) {
    return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}

template <class T>
FLUXMARCH_INLINE T length(const Triple<T>& a) {
    return std::sqrt(dot(a, a));
}

// As its rows.
template <class T>
using Matrix = Triple<Triple<T>>;

template <class T>
FLUXMARCH_INLINE Matrix<T> identity() {
    return {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};
}

template <class T>
FLUXMARCH_INLINE Triple<T> times(const Matrix<T>& matrix, const Triple<T>& a) {
    return {{dot(matrix[0], a), dot(matrix[1], a), dot(matrix[2], a)}};
}

// Adds weight * a a^T.
template <class T>
FLUXMARCH_INLINE void add_square(Matrix<T>& matrix, T weight, const Triple<T>& a) {
    FLUXMARCH_UNROLL
    for (int row = 0; row < 3; ++row) {
        matrix[row] = matrix[row] + (weight * a[row]) * a;
    }
}

}  // namespace fluxmarch
