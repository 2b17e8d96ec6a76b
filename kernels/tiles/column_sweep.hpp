// The sweep of any law and scheme on a GPU: the fluxes at a tile's boundaries, a march along z, and one along y and x.
#pragma once

#include "kernels/tiles/column_march.hpp"
#include "kernels/tiles/tile_ends.hpp"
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
            // A plain kernel never has gravity, and a system's boundaries feel no other force.
            const Law own = Rules::is_plain ? with_forces(this->law, false) : this->law;
            find_boundary_fluxes(team, task, own,
                                 LineEndFluxes<Law, Method, Riemann>{{task.boundaries, own}, this->convection});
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
};

template <Methods Among, class Law>
std::unique_ptr<TileSweep> make_column_sweep(const Law& law, const Scheme& scheme, int dimension) {
    return std::make_unique<TileSweepBy<ColumnSweep<Law, Among>>>(ColumnSweep<Law, Among>(law, scheme), dimension);
}

}  // namespace fluxmarch
