// How large a multiple of its headroom bounded diffusion must allow a face's correction, so that the limiter leaves
// linear fields alone. It depends on the mesh only, and is worked out on the host.
#pragma once

#include <algorithm>

#include "kernels/model/problem.hpp"

namespace fluxmarch {

// The least sum of weights, none negative, with which the points add up to `target`, by the simplex method. It starts
// from the axes at the length `tiny`, and stops early at a sum that is `enough`.
inline double least_weight_sum(const List<Point>& points, const Point& target, double tiny, double enough) {
    constexpr int most_pivots = 40;
    Matrix<double> basis{};
    for (int axis = 0; axis < 3; ++axis) {
        basis[axis][axis] = std::copysign(tiny, target[axis]);
    }
    for (int pivot = 0;; ++pivot) {
        const double scale = 1 / dot(basis[0], cross(basis[1], basis[2]));
        const Matrix<double> inverse{
            {scale * cross(basis[1], basis[2]), scale * cross(basis[2], basis[0]), scale * cross(basis[0], basis[1])}};
        const Point price = inverse[0] + inverse[1] + inverse[2];
        const double sum = dot(price, target);
        const Point* entering = nullptr;
        double best = 1 + 1e-13;
        for (auto point = points.begin(); point != points.end() && sum > enough; ++point) {
            if (const double worth = dot(price, *point); worth > best) {
                best = worth;
                entering = &*point;
            }
        }
        if (entering == nullptr || pivot == most_pivots) {
            return sum;
        }
        const Point weights = times(inverse, target);
        const Point losses = times(inverse, *entering);
        const auto ratio = [&](int row) { return losses[row] > 1e-9 * best ? weights[row] / losses[row] : HUGE_VAL; };
        basis[std::min({0, 1, 2}, [&](int one, int other) { return ratio(one) < ratio(other); })] = *entering;
    }
}

// `faces` are those of one cell, and `stencil` leads from its centre to the values that set its headroom.
inline double correction_gain(const Point& skew, const List<FaceView>& faces, const List<Point>& stencil) {
    // With this gain skew / gain stays inside the cell, where the values around it bound a field of any layers.
    double within_cell = 0;
    double nearest = HUGE_VAL;
    for (const FaceView& face : faces) {
        if (const double depth = dot(face.area, face.arm); depth > 0) {
            within_cell = std::max(within_cell, dot(face.area, skew) / depth);
            nearest = std::min(nearest, depth / length(face.area));
        }
    }
    if (within_cell == 0) {
        return 0;
    }
    // At a boundary the stencil may not surround the cell. The cap keeps a bad cell from stopping the march.
    constexpr double margin = 1.25;
    constexpr double cap = 8;
    const double within_stencil = margin * least_weight_sum(stencil, skew, 1e-3 * nearest, within_cell / margin);
    return std::clamp(within_stencil, within_cell, cap * within_cell);
}

// Where the value of a boundary face stands: at its centre if it is given, and else at the foot of the normal.
inline Point offset_of_boundary_value(const FaceView& face, BoundaryKind kind) {
    return kind == BoundaryKind::dirichlet ? face.span : face.span + face.skew;
}

// The same in a stencil. Where q has no gradient along the normal, its value holds far beyond the face too.
inline Point stencil_offset_of_boundary_value(const FaceView& face, BoundaryKind kind) {
    const bool is_flat = kind == BoundaryKind::symmetry || kind == BoundaryKind::outflow;
    return (is_flat ? 16.0 : 1.0) * offset_of_boundary_value(face, kind);
}

}  // namespace fluxmarch
