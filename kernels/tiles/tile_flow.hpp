// Samples the flow on a tile's faces, from tables that are the tile's own. See product_flow.hpp.
#pragma once

#include "kernels/tiles/launch.hpp"

namespace fluxmarch {

// As ProductTables::for_each_product, with the factors that are the same along y in registers.
class ColumnOfProducts {
public:
    FLUXMARCH_INLINE ColumnOfProducts(const ProductTables& tables, int tile, int x, int z)
        : along_y_(tables.values + tile * tables.size_of_a_time() + tables.length),
          stride_(tables.dimension * static_cast<int>(tables.length)),
          products_(tables.products) {
        each_product([&](int product) {
            along_x_[product] = along_y_[product * stride_ - tables.length + x];
            along_z_[product] = tables.dimension > 2 ? along_y_[product * stride_ + tables.length + z] : 1.0;
        });
    }

    FLUXMARCH_INLINE double at(int y) const {
        double sum = 0;
        each_product(
            [&](int product) { sum += (along_y_[product * stride_ + y] * along_z_[product]) * along_x_[product]; });
        return sum;
    }

private:
    template <class Visit>
    FLUXMARCH_INLINE void each_product(const Visit& visit) const {
        FLUXMARCH_UNROLL
        for (int product = 0; product < most_products; ++product) {
            if (product > 0 && product >= products_) {
                break;
            }
            visit(product);
        }
    }

    const double* along_y_;
    int stride_;
    int products_;
    Array<double, most_products> along_x_{};
    Array<double, most_products> along_z_{};
};

// A tile has the faces below its cells, and those at the box's upper side.
FLUXMARCH_INLINE TileBlock faces_of(const Tile& tile, const Grid& grid, int axis) {
    return TileBlock::from([&](int other) {
        const bool has_side = other == axis && tile.origin[other] + tile.extent[other] == grid.cells[other];
        return ValueRange<int>{0, tile.extent[other] + (has_side ? 1 : 0)};
    });
}

template <class Team>
FLUXMARCH_INLINE void tabulate_flow(const Team& team, const TileTask& task, const FlowTables::Component& component,
                                    const TileBlock& faces) {
    const Grid& grid = task.boundaries.medium.grid;
    const ProductTables& tables = component.tables;
    const auto length = static_cast<int>(tables.length);
    FLUXMARCH_KEEP_LOOP
    for (int entry = team.thread(); entry < tables.size_of_a_time(); entry += Team::threads) {
        const int part = entry / length;
        const int axis = part % tables.dimension;
        if (const int place = entry - part * length; place < along(axis, faces.end)) {
            const Index point = task.tile.origin[axis] + place;
            // The two sides of a periodic axis are one face.
            const Run run{{{grid.periodic[axis] && point == grid.cells[axis] ? 0 : point, 0, 0}}, 1};
            Registers registers;
            average_part(component.context, part, run, task.time, registers);
            tables.values[task.number * tables.size_of_a_time() + entry] = registers[0][0];
        }
    }
}

template <class Team>
FLUXMARCH_INLINE void sample_flow(const Team& team, const TileTask& task, const FlowTables& flow) {
    const Medium& medium = task.boundaries.medium;
    const Grid& grid = medium.grid;
    FLUXMARCH_KEEP_LOOP
    for (int axis = 0; axis < grid.dimension; ++axis) {
        if (flow.components[axis].tables.products > 0) {
            tabulate_flow(team, task, flow.components[axis], faces_of(task.tile, grid, axis));
        }
    }
    Team::meet();
    FLUXMARCH_KEEP_LOOP
    for (int axis = 0; axis < grid.dimension; ++axis) {
        const ProductTables tables = flow.components[axis].tables;
        const TileBlock faces = faces_of(task.tile, grid, axis);
        const Real density = flow.density;
        // The array is the tiles' alone.
        Real* const speed = const_cast<Real*>(medium.speed[axis].values) + task.tile.first;
        FLUXMARCH_KEEP_LOOP
        for (int z = 0; z < faces.end[2] && tables.products > 0; ++z) {
            FLUXMARCH_KEEP_LOOP
            for (int x = team.lane; x < faces.end[0]; x += warp_size) {
                const ColumnOfProducts column(tables, task.number, x, z);
                Real* const first = speed + x + z * grid.stride[2];
                const Index stride = grid.stride[1];
                FLUXMARCH_KEEP_LOOP
                for (int y = team.warp; y < faces.end[1]; y += Team::warps) {
                    first[y * stride] = density * static_cast<Real>(column.at(y));
                }
            }
        }
    }
}

}  // namespace fluxmarch
