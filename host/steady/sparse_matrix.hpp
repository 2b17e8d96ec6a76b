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

    Id diagonal(Id row) const {
        return static_cast<Id>(std::find(columns.begin() + first[row], columns.end(), row) - columns.begin());
    }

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
