// Samples a tile's sources from their tables, and books what they add. See product_sources.hpp.
#pragma once

#include "kernels/tiles/launch.hpp"

namespace fluxmarch {

// Each warp has an account after those of the boundaries.
template <class Team>
FLUXMARCH_INLINE void sample_sources(const Team& team, const TileTask& task) {
    const BoundaryPass& pass = task.boundaries;
    const Medium& medium = pass.medium;
    FLUXMARCH_KEEP_LOOP
    for (int field = 0; field < medium.fields; ++field) {
        const ProductTables tables = task.sources[field];
        if (tables.products == 0) {
            continue;
        }
        Settlement added;
        for_each_column(team, task.tile.cells(), 1, 0, [&](const Column& column) {
            Triple<Index> cell = task.tile.in_box(column.first_cell);
            Index at = medium.grid.at(cell);
            FLUXMARCH_KEEP_LOOP
            for (int row = 0; row < task.tile.extent[1]; ++row, ++cell[1], at += medium.grid.stride[1]) {
                double mean = 0;
                tables.for_each_product(task.stage_number, cell,
                                        [&](const double* along_x, double factor) { mean += factor * *along_x; });
                const auto source = static_cast<Real>(mean);
                const Index place = field * medium.grid.size + at;
                // The array is the tiles' alone.
                const_cast<Real*>(medium.source.values)[place] = source;
                added.inflow.high +=
                    static_cast<double>(medium.volumes != nullptr ? medium.volumes[at] * source : source);
                added.supply = max(static_cast<double>(outward_part(source, medium.q[place])), added.supply);
            }
        });
        added = merge_over_warp(added);
        if (team.lane == 0 && pass.budget.entry.to != nullptr) {
            pass.budget.entry.book(
                field * pass.accounts_of_a_field + medium.boundaries.face_count + task.number * Team::warps + team.warp,
                added.inflow.value() * (medium.volumes != nullptr ? 1 : pass.cell_volume),
                pass.budget.step_over_density * static_cast<Real>(added.supply));
        }
    }
}

}  // namespace fluxmarch
