#pragma once

#include "kernels/numerics/maths/vectors.hpp"

namespace fluxmarch {

// One Jacobi rotation, which clears entry (P, Q). Says whether there was anything to clear.
template <int P, int Q, class T>
FLUXMARCH_INLINE bool rotate_away(Matrix<T>& matrix, Matrix<T>& axes) {
    constexpr int other = 3 - P - Q;
    constexpr T round_off = sizeof(T) == sizeof(float) ? T(1e-7) : T(1e-16);
    const T entry = matrix[P][Q];
    if (!(magnitude(entry) > round_off * min(matrix[P][P], matrix[Q][Q])) || entry == T(0)) {
        return false;
    }
    const T ratio = (matrix[Q][Q] - matrix[P][P]) / (T(2) * entry);
    const T tangent = (ratio < T(0) ? T(-1) : T(1)) / (magnitude(ratio) + std::sqrt(T(1) + ratio * ratio));
    const T cosine = T(1) / std::sqrt(T(1) + tangent * tangent);
    const T sine = tangent * cosine;
    const T with_p = matrix[other][P];
    const T with_q = matrix[other][Q];
    matrix[P][P] -= tangent * entry;
    matrix[Q][Q] += tangent * entry;
    matrix[P][Q] = matrix[Q][P] = T(0);
    matrix[other][P] = matrix[P][other] = cosine * with_p - sine * with_q;
    matrix[other][Q] = matrix[Q][other] = sine * with_p + cosine * with_q;
    const Triple<T> axis = axes[P];
    axes[P] = cosine * axis - sine * axes[Q];
    axes[Q] = sine * axis + cosine * axes[Q];
    return true;
}

// Of a sum of squares. A direction that the sum does not span, as across a mesh one cell thick, is left out.
template <class T>
FLUXMARCH_INLINE Matrix<T> pseudo_inverse(Matrix<T> matrix) {
    constexpr T least_share = sizeof(T) == sizeof(float) ? T(3e-7) : T(1e-13);
    const T least = least_share * (matrix[0][0] + matrix[1][1] + matrix[2][2]);
    // Most matrices of a 2-D mesh need no rotations.
    const T trace = matrix[0][0] + matrix[1][1];
    if (matrix[2][2] == T(0) && trace > T(0)) {
        const T scale = T(1) / trace;
        const Triple<T> unit{{scale * matrix[0][0], scale * matrix[0][1], scale * matrix[1][1]}};
        if (const T determinant = unit[0] * unit[2] - unit[1] * unit[1]; determinant > T(1e-3)) {
            const Triple<T> entries = (scale / determinant) * unit;
            return {{{{entries[2], -entries[1], 0}}, {{-entries[1], entries[0], 0}}, {}}};
        }
    }
    Matrix<T> axes = identity<T>();
    bool has_turned = true;
    for (int sweep = 0; sweep < 8 && has_turned; ++sweep) {
        has_turned = rotate_away<0, 1>(matrix, axes);
        has_turned = rotate_away<0, 2>(matrix, axes) || has_turned;
        has_turned = rotate_away<1, 2>(matrix, axes) || has_turned;
    }
    Matrix<T> inverse{};
    FLUXMARCH_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
        add_square(inverse, matrix[axis][axis] > least ? T(1) / matrix[axis][axis] : T(0), axes[axis]);
    }
    return inverse;
}

}  // namespace fluxmarch
