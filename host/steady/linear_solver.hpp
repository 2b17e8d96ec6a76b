#pragma once

#include <functional>

#include "host/steady/sparse_matrix.hpp"

namespace fluxmarch {

// Replaces a right-hand side by the solution. It is empty if the matrix could not be factored.
using LinearSolver = std::function<void(Vector&)>;

// For a chain or a ring of cells. It does not pivot, and gives up where it would have to.
LinearSolver thomas_solver(const SparseMatrix& matrix);

LinearSolver lu_solver(const SparseMatrix& matrix);
// BiCGSTAB, for meshes whose factors would take too much memory or time. Its solutions are good to a few digits.
LinearSolver iterative_solver(const SparseMatrix& matrix);

}  // namespace fluxmarch
