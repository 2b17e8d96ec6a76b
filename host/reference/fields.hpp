#pragma once

#include <algorithm>

#include "kernels/model/list.hpp"

namespace fluxmarch::reference {

using Values = List<double>;

// A value of each field at each cell or face: fields[cell][field].
struct Fields {
    Fields() = default;
    Fields(Index places, int fields) : count(fields), values(Values::filled(places * fields)) {}

    double* operator[](Index place) { return values.data() + place * count; }
    const double* operator[](Index place) const { return values.data() + place * count; }

    // The lowest and the highest value of one field.
    std::pair<double, double> range(int field) const {
        std::pair extremes(values[field], values[field]);
        for (Index entry = field; entry < static_cast<Index>(values.size()); entry += count) {
            extremes = {std::min(extremes.first, values[entry]), std::max(extremes.second, values[entry])};
        }
        return extremes;
    }

    int count = 0;
    Values values;
};

}  // namespace fluxmarch::reference
