// What a reconstruction sees of the cells around a face. It treats one field, and has:
//   radius                    the number of cells that it reads on each side of the face;
//   face_value(side)          the value at the face, seen from one side;
//   boundary_value(stencil)   the value just inside a boundary that has a given value.
#pragma once

#include <type_traits>

#include "kernels/numerics/maths/state.hpp"

namespace fluxmarch {

template <class T>
struct StridedCells {
    const T* right;
    Index stride;

    FLUXMARCH_INLINE T operator()(int offset) const { return right[offset * stride]; }
};

// A ghost cell mirrors about the boundary's value, so it may lie outside the data. A bounded scheme therefore changes
// a boundary cell by no more than its distance from that value on the way to a face.
template <class T>
struct Room {
    T on_left;
    T on_right;

    FLUXMARCH_INLINE T limit(T change, bool is_left) const {
        const T room = is_left ? on_left : on_right;
        return clamp(change, -room, room);
    }
};

// The room of a face that no boundary is near.
struct OpenRoom {
    template <class T>
    FLUXMARCH_INLINE T limit(T change, bool /*is_left*/) const {
        return change;
    }
};

// A cell's width over the distance to the centre behind it, and to the one ahead of it across the face. A difference
// times its factor is a change over the cell.
template <class T>
struct Stretch {
    T behind;
    T ahead;

    // From the inverse widths of the three cells.
    FLUXMARCH_INLINE static Stretch of(T behind, T own, T ahead) {
        return {T(2) * behind / (own + behind), T(2) * ahead / (own + ahead)};
    }
};

template <class T>
struct UnevenSpacing {
    Stretch<T> left;
    Stretch<T> right;

    // From the inverse widths of the four cells around a face.
    template <class Widths>
    FLUXMARCH_INLINE static UnevenSpacing from(const Widths& inverse) {
        return {Stretch<T>::of(inverse(-2), inverse(-1), inverse(0)),
                Stretch<T>::of(inverse(1), inverse(0), inverse(-1))};
    }
};

struct EvenSpacing {};

// cells(-1) lies on the left of the face and cells(0) on its right.
template <class Cells, class Rooms = OpenRoom, class Spacing = EvenSpacing>
struct Stencil {
    using T = decltype(std::declval<Cells>()(0));

    static constexpr bool is_even = std::is_same_v<Spacing, EvenSpacing>;

    Cells cells;
    Rooms room{};
    Spacing spacing{};

    // The cells counted from one of the face's two, towards the face: -1 is behind it, and 1 is across.
    struct Side {
        using T = typename Stencil::T;

        static constexpr bool is_even = Stencil::is_even;

        const Stencil& stencil;
        bool is_left;

        // Both cells are loaded, so that a vector loop needs no mask.
        FLUXMARCH_INLINE T operator()(int offset) const {
            const T on_left = stencil.cells(offset - 1);
            const T on_right = stencil.cells(-offset);
            return is_left ? on_left : on_right;
        }

        FLUXMARCH_INLINE T within_room(T change) const { return stencil.room.limit(change, is_left); }

        FLUXMARCH_INLINE Stretch<T> stretch() const {
            if constexpr (is_even) {
                return {1, 1};
            } else {
                const auto& [left, right] = stencil.spacing;
                return {is_left ? left.behind : right.behind, is_left ? left.ahead : right.ahead};
            }
        }
    };

    FLUXMARCH_INLINE Side side(bool is_left) const { return {*this, is_left}; }
};

template <class Cells, class Rooms = OpenRoom, class Spacing = EvenSpacing>
FLUXMARCH_INLINE Stencil<Cells, Rooms, Spacing> stencil_of(const Cells& cells, const Rooms& room = {},
                                                           const Spacing& spacing = {}) {
    return {cells, room, spacing};
}

template <class Reconstruction, class Stencil>
FLUXMARCH_INLINE FaceStates<typename Stencil::T> reconstruct(const Reconstruction& method, const Stencil& stencil) {
    return {method.face_value(stencil.side(true)), method.face_value(stencil.side(false))};
}

// The cells that lead up to a boundary with a given value.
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

// Piecewise constant.
struct FirstOrder {
    static constexpr int radius = 1;

    template <class Side>
    FLUXMARCH_INLINE static auto face_value(const Side& q) {
        return q(0);
    }

    template <class T>
    FLUXMARCH_INLINE static T boundary_value(const BoundaryStencil<T>& stencil) {
        return stencil.cell;
    }
};

}  // namespace fluxmarch
