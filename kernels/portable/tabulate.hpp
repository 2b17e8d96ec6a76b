// Fills arrays of numbers and of vectors on the device, from functions on the host.
#pragma once

#include "kernels/model/face_mesh.hpp"
#include "kernels/portable/device_array.hpp"
#include "kernels/portable/loop.hpp"

namespace fluxmarch {

// A device array of value_of(0), value_of(1), and so on.
template <class T = Real, class Value>
DeviceArray<T> tabulate(const Executor& executor, const char* label, Id count, const Value& value_of) {
    return DeviceArray<T>::filled_on_host(executor, label, count, [&](T* values) {
        for_each_on_host(executor, count,
                         [&](Index number) { values[number] = static_cast<T>(value_of(static_cast<Id>(number))); });
    });
}

// They have only as many components as the mesh has dimensions.
template <class Number>
struct VectorsOf {
    const Number* values = nullptr;
    int dimension = 0;

    // For loops that know the dimension when they are compiled.
    template <int Dimension>
    FLUXMARCH_INLINE Triple<Number> in(Index number) const {
        return VectorsOf{values, Dimension}[number];
    }

    template <int Dimension>
    FLUXMARCH_INLINE Number dot(Index number, const Triple<Number>& other) const {
        Number sum = values[number * Dimension] * other[0];
        for (int axis = 1; axis < Dimension; ++axis) {
            sum += values[number * Dimension + axis] * other[axis];
        }
        return sum;
    }

    FLUXMARCH_INLINE Triple<Number> operator[](Index number) const {
        const Number* const first = values + number * dimension;
        return {{first[0], dimension > 1 ? first[1] : Number(0), dimension > 2 ? first[2] : Number(0)}};
    }
};

using Vectors = VectorsOf<Real>;

template <class Number>
FLUXMARCH_INLINE void store(const Point& vector, int dimension, Number* target) {
    for (int axis = 0; axis < 3; ++axis) {
        if (axis < dimension) {
            target[axis] = static_cast<Number>(vector[axis]);
        }
    }
}

template <class Number, class Value>
DeviceArray<Number> tabulate_vectors(const Executor& executor, const char* label, Index count, int dimension,
                                     const Value& vector_of) {
    return DeviceArray<Number>::filled_on_host(executor, label, count * dimension, [&](Number* values) {
        for_each_on_host(executor, count, [&](Index number) {
            store(vector_of(static_cast<Id>(number)), dimension, values + number * dimension);
        });
    });
}

class VectorArray {
public:
    VectorArray() = default;

    template <class Value>
    VectorArray(const Executor& executor, const char* label, Index count, int dimension, const Value& vector_of)
        : values_(tabulate_vectors<Real>(executor, label, count, dimension, vector_of)), dimension_(dimension) {}

    Vectors view() const { return {values_.data(), dimension_}; }

private:
    DeviceArray<Real> values_;
    int dimension_ = 0;
};

}  // namespace fluxmarch
