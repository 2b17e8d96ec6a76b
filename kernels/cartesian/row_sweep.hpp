// The general sweep on a CPU. A thread walks a tile row by row and keeps the fluxes of the last row and plane in
// cache, so each face is computed once and memory is passed once. Only the convective loop depends on the scheme.
#pragma once

#include "kernels/cartesian/stage.hpp"
#include "kernels/cartesian/tiling.hpp"

namespace fluxmarch {

// The convective fluxes of `count` faces in a row, from index `first` on.
using ConvectRow = void (*)(const void* scheme, const Medium& medium, int axis, Index first, int count, Real* fluxes);

template <class Law, class Convection>
void convect_row(const void* erased, const Medium& medium, int axis, Index first, int count, Real* fluxes) {
    const Convection scheme = *static_cast<const Convection*>(erased);
    const Real* const q = medium.q + first;
    const Index stride = medium.grid.stride[axis];
    if (Convection::reach > 1 && medium.inverse_width[axis].values != nullptr) {
        const Real* const inverse_width = medium.inverse_width[axis].values + first;
        const Coefficient speed = medium.speed[axis];
        for_lanes(count, [=](int face) {
            fluxes[face] = scheme.flux(Law{speed[first + face]}, StridedCells<Real>{q + face, stride}, OpenRoom{},
                                       UnevenSpacing<Real>::from(StridedCells<Real>{inverse_width + face, stride}));
        });
        return;
    }
    medium.speed[axis].from(first, [=](auto speed) {
        for_lanes(count, [=](int face) {
            fluxes[face] = scheme.flux(Law{speed(face)}, StridedCells<Real>{q + face, stride}, OpenRoom{});
        });
    });
}

class RowSweep {
public:
    RowSweep(const Executor& executor, const Grid& grid);

    void run(const SweepPass& pass, ConvectRow convect, const void* scheme) const;

private:
    Executor executor_;
    Tiling tiling_;
    Index row_length_;
    Index rows_of_a_thread_;
    DeviceArray<Real> flux_rows_;
};

}  // namespace fluxmarch
