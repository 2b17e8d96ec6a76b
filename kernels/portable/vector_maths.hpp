// Functions of many numbers at once, on a CPU. They are within 4 units in the last place, and an argument has one
// value wherever it lies in a row.
#pragma once

#include "kernels/numerics/formula/operations.hpp"

namespace fluxmarch {

// `results` may be `arguments`.
using RowFunction = void (*)(const double* arguments, int count, double* results);

// Null where the C library has none.
RowFunction vector_function(Op op);

}  // namespace fluxmarch
