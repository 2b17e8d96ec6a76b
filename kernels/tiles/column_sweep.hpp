// The sweep of any law and scheme on a GPU: the fluxes at a tile's boundaries, a march along z, and one along y and x.
#pragma once

#include "kernels/cartesian/line_ends.hpp"
#include "kernels/tiles/column_march.hpp"
#include "kernels/tiles/tile_kernel.hpp"
#include "kernels/tiles/tile_sources.hpp"

namespace fluxmarch {

template <class Law, Methods Among>
struct ColumnSweep : ColumnFluxes<Law, Among> {
    using Rules = ColumnFluxes<Law, Among>;
    using Rules::Rules;

    using Team = fluxmarch::Team<warps_of_a_column_tile>;
    // A quarter of a processor's threads have 128 registers each.
    static constexpr int teams_of_a_processor = Rules::is_plain && Law::fields <= 4 ? 4 : 2;
    static constexpr bool chains = false;
    static constexpr bool reads_flow = Law::is_linear;

    static Triple<int> most_extent(int dimension) { return column_tile_extent(dimension, Rules::radius); }

    FLUXMARCH_INLINE void operator()(const Team& team, const TileTask& task) const {
        const int dimension = dimension_of<Law>(task.boundaries.medium);
        if (task.sources != nullptr) {
            sample_sources(team, task);
            Team::meet();
        }
        if (task.tile.clearance < task.boundaries.medium.grid.radius) {
            find_boundary_fluxes(team, task);
            Team::meet();
        }
        if constexpr (Rules::is_plain && Law::is_scalar) {
            if (dimension == 2 && task.tile.clearance >= Rules::radius &&
                task.boundaries.medium.source.values == nullptr) {
                for_each_column(team, task.tile.cells(), 1, Rules::radius, [&](const Column& column) {
                    ColumnMarch<Rules, true>(*this, task, column, 1, 2, nullptr).run();
                });
                return;
            }
        }
        FLUXMARCH_KEEP_LOOP
        for (int axis = dimension - 1;; --axis) {
            for_each_column(team, task.tile.cells(), axis, axis < 2 ? Rules::radius : 0, [&](const Column& column) {
                ColumnMarch<Rules>(*this, task, column, axis, dimension, scratch_of(team)).run();
            });
            if (axis < 2) {
                return;
            }
            Team::meet();
        }
    }

private:
    using Method = typename Rules::Method;
    using Riemann = typename Rules::Riemann;
    using Carried = typename Rules::Carried;

    FLUXMARCH_INLINE static Carried* scratch_of([[maybe_unused]] const Team& team) {
        if constexpr (ColumnMarch<Rules>::carries_in_scratch) {
            return &Team::template scratch<Array<Carried, Team::threads>>()[team.thread()];
        } else {
            return nullptr;
        }
    }

    // One thread takes both ends of a line, since on a short one they share faces.
    FLUXMARCH_INLINE void find_boundary_fluxes(const Team& team, const TileTask& task) const {
        const Medium& medium = task.boundaries.medium;
        const Tile& tile = task.tile;
        const int dimension = dimension_of<Law>(medium);
        const LineEndFluxes<Law, Method, Riemann> fluxes{task.boundaries, this->law, this->convection};
        FLUXMARCH_KEEP_LOOP
        for (int axis = 0; axis < dimension; ++axis) {
            const int below = 1 - tile.inner.begin[axis];
            const int above = tile.inner.end[axis] + 1 - tile.extent[axis];
            if (min(below, above) >= medium.grid.radius) {
                continue;
            }
            const TileBlock lines = TileBlock::from([&](int other) {
                return ValueRange<int>{0, other == axis ? 1 : tile.extent[other]};
            });
            lines.for_each_cell(team.thread(), Team::threads, [&](const Triple<int>& cell) {
                const Index line = medium.grid.line_through(axis, tile.in_box(cell));
                const Index first = medium.grid.at(tile.in_box(cell)) - tile.origin[axis] * medium.grid.stride[axis];
                FLUXMARCH_KEEP_LOOP
                for (int side = 0; side < 2; ++side) {
                    spare_registers();
                    const LineEnd<Law> end{medium, this->law, axis, line, first, side};
                    const int distance = side == 0 ? below : above;
                    if (distance < medium.grid.radius) {
                        fluxes.fill(end);
                    }
                    if (distance == 0) {
                        fluxes.book(end);
                    }
                }
            });
        }
    }
};

template <Methods Among, class Law>
std::unique_ptr<TileSweep> make_column_sweep(const Law& law, const Scheme& scheme, int dimension) {
    return std::make_unique<TileSweepBy<ColumnSweep<Law, Among>>>(ColumnSweep<Law, Among>(law, scheme), dimension);
}

}  // namespace fluxmarch
