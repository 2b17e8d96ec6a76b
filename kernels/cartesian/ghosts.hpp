#pragma once

#include "kernels/state/grid.hpp"

namespace fluxmarch {

// For one periodic line that starts at `q`, in several arrays. On a line shorter than the stencil radius, the outer
// ghost cells copy inner ones.
FLUXMARCH_INLINE void wrap_line(const Grid& grid, int axis, Real* q, int arrays) {
    const Index stride = grid.stride[axis];
    const Index count = grid.cells[axis];
    for (int array = 0; array < arrays; ++array, q += grid.size) {
        for (int layer = 0; layer < grid.radius; ++layer) {
            q[(-1 - layer) * stride] = q[(count - 1 - layer) * stride];
            q[(count + layer) * stride] = q[layer * stride];
        }
    }
}

// On a CPU: copies a block's cells at periodic sides into the ghost cells at the opposite ones. No line may be shorter
// than the stencil radius.
inline void wrap_ghosts(const Grid& grid, const Block& block, Real* q) {
    const int radius = grid.radius;
    for (int axis = 0; axis < grid.dimension; ++axis) {
        const Index cells = grid.cells[axis];
        const auto copy = [&](const Block& part, Index shift) {
            if (axis > 0) {
                part.for_each_row([&](const Triple<Index>& first) {
                    std::copy_n(q + grid.at(first), part.row_length(), q + grid.at(first) + shift);
                });
                return;
            }
            for (Index i = part.begin[0]; i < part.end[0]; ++i) {
                part.cut(0, i, i + 1).for_each_row([&](const Triple<Index>& cell) {
                    q[grid.at(cell) + shift] = q[grid.at(cell)];
                });
            }
        };
        if (grid.periodic[axis] && block.begin[axis] < radius) {
            copy(block.cut(axis, 0, radius), cells * grid.stride[axis]);
        }
        if (grid.periodic[axis] && block.end[axis] > cells - radius) {
            copy(block.cut(axis, cells - radius, cells), -cells * grid.stride[axis]);
        }
    }
}

// The same in several arrays, one grid apart.
inline void wrap_ghosts(const Grid& grid, const Block& block, Real* q, int arrays) {
    for (int array = 0; array < arrays; ++array) {
        wrap_ghosts(grid, block, q + array * grid.size);
    }
}

}  // namespace fluxmarch
