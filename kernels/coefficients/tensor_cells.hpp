#pragma once

#include "kernels/numerics/maths/vectors.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

// A symmetric matrix in each cell: its upper triangle row by row, one grid apart.
struct TensorCells {
    // Null where the diffusivity is no tensor.
    const Real* values = nullptr;
    Index stride = 0;
    int dimension = 0;

    FLUXMARCH_INLINE Matrix<double> operator[](Index cell) const {
        const auto entry = [&](int number) { return static_cast<double>(values[number * stride + cell]); };
        if (dimension == 2) {
            return {{{{entry(0), entry(1), 0}}, {{entry(1), entry(2), 0}}, {{0, 0, 0}}}};
        }
        return {{{{entry(0), entry(1), entry(2)}}, {{entry(1), entry(3), entry(4)}}, {{entry(2), entry(4), entry(5)}}}};
    }
};

}  // namespace fluxmarch
