// Lists on the host, and the numbers that index a mesh.
#pragma once

#include <vector>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// Numbers a vertex, a cell or a face. 32 bits halve the traffic of a gather.
using Id = std::int32_t;
constexpr Id no_id = -1;

// A vector that takes signed indices.
template <class T>
struct List : std::vector<T> {
    using std::vector<T>::vector;

    T& operator[](Index position) { return this->data()[position]; }
    const T& operator[](Index position) const { return this->data()[position]; }
    Id count() const { return static_cast<Id>(this->size()); }

    static List filled(Index count, const T& value = {}) { return List(static_cast<std::size_t>(count), value); }
};

}  // namespace fluxmarch
