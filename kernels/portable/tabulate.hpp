// Fills arrays of numbers and of vectors on the device, from functions on the host.
#pragma once

#include "kernels/model/face_mesh.hpp"
#include "kernels/portable/loop.hpp"
#include "kernels/portable/slices.hpp"

namespace fluxmarch {

// A device array of value_of(0), value_of(1), and so on.
template <class T = Real, class Value>
DeviceArray<T> tabulate(const Executor& executor, const char* label, Id count, const Value& value_of) {
    return DeviceArray<T>::filled_on_host(executor, label, count, [&](T* values) {
        for_each_on_host(executor, count,
                         [&](Index number) { values[number] = static_cast<T>(value_of(static_cast<Id>(number))); });
    });
}

// They have only as many components as the mesh has dimensions. A GPU loads a pair at once, and has triples in slices.
template <class Number>
struct VectorsOf {
    const Number* values = nullptr;
    int dimension = 0;

    static Index size_for(Index count, int dimension) { return in_whole_slices(count) * dimension; }
    FLUXMARCH_INLINE Index first(Index number) const { return dimension == 3 ? sliced(number, 3) : number * dimension; }
    FLUXMARCH_INLINE Index stride() const { return dimension == 3 ? slice_width : 1; }

    // For loops that know the dimension when they are compiled.
    template <int Dimension>
    FLUXMARCH_INLINE Triple<Number> in(Index number) const {
        return VectorsOf{values, Dimension}[number];
    }

    template <int Dimension>
    FLUXMARCH_INLINE Number dot(Index number, const Triple<Number>& other) const {
        const Triple<Number> own = in<Dimension>(number);
        Number sum = own[0] * other[0];
        for (int axis = 1; axis < Dimension; ++axis) {
            sum += own[axis] * other[axis];
        }
        return sum;
    }

    FLUXMARCH_INLINE Triple<Number> operator[](Index number) const {
        const Number* const own = values + first(number);
        if (is_device_code && dimension == 2) {
            struct alignas(2 * sizeof(Number)) Pair {
                Number x;
                Number y;
            };
            const Pair pair = *reinterpret_cast<const Pair*>(own);
            return {{pair.x, pair.y, 0}};
        }
        return {{own[0], dimension > 1 ? own[stride()] : Number(0), dimension > 2 ? own[2 * stride()] : Number(0)}};
    }
};

using Vectors = VectorsOf<Real>;

// Writes what VectorsOf reads.
template <class Number>
struct PutVector {
    Number* values;
    int dimension;

    FLUXMARCH_INLINE void operator()(Index number, const Point& vector) const {
        const VectorsOf<Number> layout{values, dimension};
        for (int axis = 0; axis < 3; ++axis) {
            if (axis < dimension) {
                values[layout.first(number) + axis * layout.stride()] = static_cast<Number>(vector[axis]);
            }
        }
    }
};

// fill(put) writes them, through put(number, vector).
template <class Number, class Fill>
DeviceArray<Number> filled_vectors(const Executor& executor, const char* label, Index count, int dimension,
                                   const Fill& fill) {
    return DeviceArray<Number>::filled_on_host(executor, label, VectorsOf<Number>::size_for(count, dimension),
                                               [&](Number* values) {
                                                   fill(PutVector<Number>{values, dimension});
                                               });
}

template <class Number, class Value>
DeviceArray<Number> tabulate_vectors(const Executor& executor, const char* label, Index count, int dimension,
                                     const Value& vector_of) {
    return filled_vectors<Number>(executor, label, count, dimension, [&](const PutVector<Number>& put) {
        for_each_on_host(executor, count, [&](Index number) { put(number, vector_of(static_cast<Id>(number))); });
    });
}

class VectorArray {
public:
    VectorArray() = default;

    template <class Value>
    VectorArray(const Executor& executor, const char* label, Index count, int dimension, const Value& vector_of)
        : values_(tabulate_vectors<Real>(executor, label, count, dimension, vector_of)), dimension_(dimension) {}

    // As in filled_vectors.
    template <class Fill>
    static VectorArray filled(const Executor& executor, const char* label, Index count, int dimension,
                              const Fill& fill) {
        VectorArray array;
        array.values_ = filled_vectors<Real>(executor, label, count, dimension, fill);
        array.dimension_ = dimension;
        return array;
    }

    Vectors view() const { return {values_.data(), dimension_}; }

private:
    DeviceArray<Real> values_;
    int dimension_ = 0;
};

}  // namespace fluxmarch
