// The normal of a face, in the forms that a law may be given. A normal splits a vector into its normal and tangential
// parts, and joins them again. The vector lies in an array of fields, from `first` on.
#pragma once

#include "kernels/numerics/maths/vectors.hpp"

namespace fluxmarch {

// For a scalar law whose flux points along a given vector: that vector dotted with the face's area.
template <class T>
struct NormalFlow {
    T speed;
};

// On a box, fields can be read in an order that makes the normal the first axis.
template <class T, int Dimension>
struct FirstAxis {
    static constexpr int rest = Dimension - 1;

    FLUXMARCH_INLINE T operator[](int axis) const { return axis == 0 ? T(1) : T(0); }

    template <class Fields>
    FLUXMARCH_INLINE T across(const Fields& fields, int first) const {
        return fields[first];
    }

    template <class Fields>
    FLUXMARCH_INLINE T split(const Fields& fields, int first, Array<T, rest + 1>& along) const {
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < rest; ++axis) {
            along[axis] = fields[first + 1 + axis];
        }
        return fields[first];
    }

    template <class Fields>
    FLUXMARCH_INLINE void join(T across, const Array<T, rest + 1>& along, Fields& fields, int first) const {
        fields[first] = across;
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < rest; ++axis) {
            fields[first + 1 + axis] = along[axis];
        }
    }
};

template <class T, int Dimension>
struct AnyNormal {
    static constexpr int rest = Dimension;

    Triple<T> normal;

    FLUXMARCH_INLINE static AnyNormal along_axis(int axis, T sign) {
        return {{{axis == 0 ? sign : T(0), axis == 1 ? sign : T(0), axis == 2 ? sign : T(0)}}};
    }

    FLUXMARCH_INLINE T operator[](int axis) const { return normal[axis]; }

    template <class Fields>
    FLUXMARCH_INLINE T across(const Fields& fields, int first) const {
        T sum = 0;
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < Dimension; ++axis) {
            sum += fields[first + axis] * normal[axis];
        }
        return sum;
    }

    template <class Fields>
    FLUXMARCH_INLINE T split(const Fields& fields, int first, Array<T, rest + 1>& along) const {
        const T part = across(fields, first);
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < Dimension; ++axis) {
            along[axis] = fields[first + axis] - part * normal[axis];
        }
        return part;
    }

    template <class Fields>
    FLUXMARCH_INLINE void join(T part, const Array<T, rest + 1>& along, Fields& fields, int first) const {
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < Dimension; ++axis) {
            fields[first + axis] = along[axis] + part * normal[axis];
        }
    }
};

}  // namespace fluxmarch
