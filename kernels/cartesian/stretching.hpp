// The widths and volumes of a stretched grid's cells. They fill whole arrays, ghost cells included, so that every
// kernel finds them at a cell's own index.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/portable/device_array.hpp"

namespace fluxmarch {

struct FillWidths {
    Grid grid;
    int radius;
    // Along each axis, from the first ghost cell on.
    Triple<const Real*> widths;
    // Null for an axis that is even.
    Triple<Real*> inverse_widths;
    Real* volumes;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        for (int lane = 0; lane < run.lanes(); ++lane) {
            const Triple<Index> place{{run.first[0] + lane, run.first[1], run.first[2]}};
            const Index at = grid.at({{place[0] - radius, place[1] - (grid.dimension > 1 ? radius : 0),
                                       place[2] - (grid.dimension > 2 ? radius : 0)}});
            volumes[at] = widths[0][place[0]] * widths[1][place[1]] * widths[2][place[2]];
            FLUXMARCH_UNROLL
            for (int axis = 0; axis < 3; ++axis) {
                if (inverse_widths[axis] != nullptr) {
                    inverse_widths[axis][at] = 1 / widths[axis][place[axis]];
                }
            }
        }
    }
};

class Stretching {
public:
    static int grid_arrays(const Box& box) { return box.is_stretched() ? 1 + box.dimension : 0; }

    // Enters the widths in `medium`, which has its grid.
    Stretching(const Executor& executor, const Box& box, Medium& medium) {
        const Grid& grid = medium.grid;
        const int radius = grid.radius;
        for (int axis = 0; axis < 3; ++axis) {
            inverse_widths_[axis] = DeviceArray<Real>(executor, "inverse widths", box.faces[axis] ? grid.size : 0);
            medium.inverse_width[axis] = {inverse_widths_[axis].data(), static_cast<Real>(1 / box.width(axis))};
        }
        if (!box.is_stretched()) {
            return;
        }
        volumes_ = DeviceArray<Real>(executor, "volumes", grid.size);
        medium.volumes = volumes_.data();
        FillWidths fill{grid, radius, {}, {}, volumes_.data()};
        Triple<DeviceArray<Real>> widths;
        Triple<Index> extent{};
        for (int axis = 0; axis < 3; ++axis) {
            widths[axis] = {executor, "widths",
                            widths_along(box, axis, axis < box.dimension ? radius : 0, grid.periodic[axis])};
            extent[axis] = widths[axis].size();
            fill.widths[axis] = widths[axis].data();
            fill.inverse_widths[axis] = inverse_widths_[axis].data();
        }
        for_each_run(executor, "widths", extent, fill);
        wait_for_device();
    }

private:
    static std::vector<Real> widths_along(const Box& box, int axis, int ghosts, bool is_periodic) {
        const Index count = box.cells[axis];
        std::vector<Real> widths;
        for (Index cell = -ghosts; cell < count + ghosts; ++cell) {
            const Index mirrored = clamp<Index>(cell < 0 ? -1 - cell : min(cell, 2 * count - 1 - cell), 0, count - 1);
            widths.push_back(
                static_cast<Real>(box.width(axis, is_periodic ? (cell + ghosts * count) % count : mirrored)));
        }
        return widths;
    }

    Triple<DeviceArray<Real>> inverse_widths_;
    DeviceArray<Real> volumes_;
};

}  // namespace fluxmarch
