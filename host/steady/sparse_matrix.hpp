#pragma once

#include <algorithm>

#include "kernels/model/face_mesh.hpp"

namespace fluxmarch {

using Vector = List<double>;

// A square matrix by rows. Each row has its diagonal entry, and its columns in order.
struct SparseMatrix {
    List<Id> first{0};
    List<Id> columns;
    Vector values;

    Id size() const { return first.count() - 1; }

    // The place in `values` of an entry that is in the pattern.
    Id entry(Id row, Id column) const {
        const auto begin = columns.begin();
        return static_cast<Id>(std::lower_bound(begin + first[row], begin + first[row + 1], column) - begin);
    }
    Id diagonal(Id row) const { return entry(row, row); }

    // Calls visit(row, column, entry), where `entry` is a place in `values`.
    template <class Visit>
    void for_each_entry(const Visit& visit) const {
        for (Id row = 0; row < size(); ++row) {
            for (Id entry = first[row]; entry < first[row + 1]; ++entry) {
                visit(row, columns[entry], entry);
            }
        }
    }
};

struct LinearSystem {
    SparseMatrix matrix;
    Vector right_side;
};

}  // namespace fluxmarch
