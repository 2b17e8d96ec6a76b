// The sweep in a CPU's shape. A thread walks a tile row by row and keeps the fluxes of the last row and plane in
// cache, so each face is computed once and memory is passed once. Only the convective loop depends on the scheme.
#pragma once

#include "kernels/cartesian/stage.hpp"

namespace fluxmarch {

// The convective fluxes of `count` faces in a row, from index `first` on.
using ConvectRow = void (*)(const void* scheme, const Medium& medium, int axis, Index first, int count, Real* fluxes);

class RowSweep {
public:
    RowSweep(const Executor& executor, const Grid& grid);

    void run(const SweepPass& pass, ConvectRow convect, const void* scheme) const;

private:
    Executor executor_;
    Triple<Index> tile_{};
    Index threads_;
    Index row_length_;
    // Rows of fluxes for each thread.
    DeviceArray<Real> buffers_;
};

template <class Law, class Convection>
class Sweep {
public:
    Sweep(const Executor& executor, const Grid& grid, const Convection& scheme)
        : rows_(executor, grid), scheme_(scheme) {}

    void run(const SweepPass& pass) const { rows_.run(pass, convect_row, &scheme_); }

private:
    static void convect_row(const void* erased, const Medium& medium, int axis, Index first, int count, Real* fluxes) {
        const Convection scheme = *static_cast<const Convection*>(erased);
        const Real* const q = medium.q + first;
        const Index stride = medium.grid.stride[axis];
        medium.speed[axis].from(first, [=](auto speed) {
            for_lanes(count, [=](int face) {
                fluxes[face] = scheme.flux(Law{speed(face)}, StridedCells<Real>{q + face, stride}, OpenRoom{});
            });
        });
    }

    RowSweep rows_;
    Convection scheme_;
};

}  // namespace fluxmarch
