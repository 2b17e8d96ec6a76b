// What a convection scheme sees of the cells around a face.
//
// A scheme has a `radius`, the number of cells that it reads on each side, and two functions:
//   flux(law, cells, room, spacing)   the flux between cells(-1) on the left and cells(0) on the right;
//   boundary_flux(law, boundary)              the flux out through a boundary that has a given value.
#pragma once

#include <type_traits>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

template <class T>
struct StridedCells {
    const T* right;
    Index stride;

    FLUXMARCH_INLINE T operator()(int offset) const { return right[offset * stride]; }
};

// A ghost cell mirrors about the boundary's value, so it may lie outside the data. A bounded scheme therefore changes
// a boundary cell by no more than its distance from the boundary's value on the way to a face.
template <class T>
struct Room {
    T on_left;
    T on_right;

    FLUXMARCH_INLINE T left(T change) const { return clamp(change, -on_left, on_left); }
    FLUXMARCH_INLINE T right(T change) const { return clamp(change, -on_right, on_right); }
};

// The room of a face that no boundary is near.
struct OpenRoom {
    template <class T>
    FLUXMARCH_INLINE T left(T change) const {
        return change;
    }

    template <class T>
    FLUXMARCH_INLINE T right(T change) const {
        return change;
    }
};

// A cell's width over the distance to the centre behind it, and to the one ahead of it across the face. A difference
// times its factor is a change over the cell.
template <class T>
struct Stretch {
    T behind;
    T ahead;
};

template <class T>
struct UnevenSpacing {
    Stretch<T> left;
    Stretch<T> right;

    // From the inverse widths of the four cells around a face.
    template <class Widths>
    FLUXMARCH_INLINE static UnevenSpacing from(const Widths& inverse) {
        const auto factor = [&](int cell, int other) {
            return T(2) * inverse(other) / (inverse(cell) + inverse(other));
        };
        return {{factor(-1, -2), factor(-1, 0)}, {factor(0, 1), factor(0, -1)}};
    }
};

struct EvenSpacing {};

// For schemes that take even spacing as a plain case of uneven, whose factors the compiler folds away.
template <class T>
FLUXMARCH_INLINE UnevenSpacing<T> factors_of(EvenSpacing /*spacing*/) {
    return {{1, 1}, {1, 1}};
}

template <class T>
FLUXMARCH_INLINE UnevenSpacing<T> factors_of(const UnevenSpacing<T>& spacing) {
    return spacing;
}

// The cells that lead up to a boundary with a given value. The law that goes with it points outward.
template <class T>
struct BoundaryStencil {
    T inner;
    T cell;
    // The value that the ghost cells mirror about.
    T face;
    // The outside state of the Riemann problem.
    T outside;
    bool diffuses;
};

}  // namespace fluxmarch
