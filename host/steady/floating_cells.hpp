#pragma once

#include "host/steady/sparse_matrix.hpp"

namespace fluxmarch {

// The cells that make a matrix singular. Either they take their values only from each other, so that a constant can be
// added to them, or what they hold can neither leave nor decay. `sizes` has the size of the terms in each cell's
// diagonal, beside which an entry may be round-off. Only `sinks` tells of sinks, which may be weaker than that.
List<Id> floating_cells(const SparseMatrix& matrix, const Vector& sizes, const Vector& sinks);

}  // namespace fluxmarch
