#pragma once

#include "host/steady/sparse_matrix.hpp"

namespace fluxmarch {

// The cells of each connected part of a matrix whose level nothing sets: a constant can be added to the part, or its
// total can neither leave nor decay. Only `sinks` tells of sinks, which may be too weak to show in the diagonal.
List<Id> floating_cells(const SparseMatrix& matrix, const Vector& sinks);

}  // namespace fluxmarch
