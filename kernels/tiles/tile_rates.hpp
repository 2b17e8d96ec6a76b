// The rates of a tile's cells. Away from boundaries each wave speed is found once, and handed on to the neighbours.
#pragma once

#include "kernels/cartesian/cell_rates.hpp"
#include "kernels/tiles/launch.hpp"

namespace fluxmarch {

// That of a system is known when it is compiled, unless the case gives its fields.
template <class Law>
FLUXMARCH_INLINE int dimension_of(const Medium& medium) {
    return Law::is_scalar || Law::fields == any_count ? medium.grid.dimension : Law::dimension;
}

// For a law whose fastest wave at a face is that of one of its two cells.
template <class Law>
class ColumnRates {
public:
    FLUXMARCH_INLINE ColumnRates(const Law& law, const TileTask& task)
        : law_(law), medium_(task.boundaries.medium), tile_(task.tile), dimension_(dimension_of<Law>(medium_)) {}

    // Calls take(cell's index, its rates) along y.
    template <class Take>
    FLUXMARCH_INLINE void walk(const Column& column, int rows, const Take& take) const {
        Triple<Index> cell = tile_.in_box(column.first_cell);
        CellWalk cells(medium_.grid, cell, 1, 1);
        Waves below{};
        Waves own{};
        Index at = 0;
        FLUXMARCH_KEEP_LOOP
        for (int row = dimension_ > 1 ? -2 : -1; row < rows; ++row) {
            spare_registers();
            const Index next = cells.next(medium_.grid.stride[1]);
            const Waves above = waves_at(next);
            if (row >= 0) {
                const FaceStates<Real> beside{column.warp.beside(-1, own.speed[0]),
                                              column.warp.beside(1, own.speed[0])};
                if (column.is_in_block()) {
                    take(at, rates_of(cell, at, own, beside, {below.speed[1], above.speed[1]}));
                }
                ++cell[1];
            }
            below = own;
            own = above;
            at = next;
        }
    }

private:
    // Along each axis. Those of a linear law belong to the faces, so here they are unused.
    struct Waves {
        Triple<Real> speed;
        bool is_admissible;
    };

    FLUXMARCH_INLINE Waves waves_at(Index at) const {
        Waves waves{{}, true};
        if constexpr (!Law::is_linear) {
            const auto state = medium_.state_at(law_, at);
            const Real auxiliary = law_.auxiliary(state);
            waves.is_admissible = law_.is_admissible(state, auxiliary);
            FLUXMARCH_UNROLL
            for (int axis = 0; axis < Law::dimension; ++axis) {
                const AxisView<Law> view{law_, axis};
                waves.speed[axis] = view.face(medium_.speed[axis].scale).largest_speed(view.turned(state), auxiliary);
            }
        }
        return waves;
    }

    FLUXMARCH_INLINE CellRates rates_of(const Triple<Index>& cell, Index at, const Waves& own,
                                        const FaceStates<Real>& along_x, const FaceStates<Real>& along_y) const {
        CellRates rates;
        add_axis(0, at, own.speed[0], along_x, rates);
        if (dimension_ > 1) {
            add_axis(1, at, own.speed[1], along_y, rates);
        }
        if (dimension_ > 2) {
            const auto speed_at = [&](int offset) {
                const Index plane = CellWalk::wrapped(cell[2] + offset, medium_.grid.cells[2]);
                return waves_at(at + (plane - cell[2]) * medium_.grid.stride[2]).speed[2];
            };
            add_axis(2, at, own.speed[2], {speed_at(-1), speed_at(1)}, rates);
        }
        if (!own.is_admissible || (Law::has_auxiliary && !(rates.convective >= 0))) {
            rates.convective = infinity;
        }
        // The usual case needs no division.
        if (!medium_.diffuses && medium_.source_slope.values == nullptr && !Law::is_linear) {
            return {rates.convective + source_stiffness(medium_.source_slope.uniform), rates.convective, 0, 0,
                    rates.directional};
        }
        return RatesOfCell<Law>(medium_, law_, cell).given(rates);
    }

    // The sum of FaceLaw::outward_rate over both faces.
    FLUXMARCH_INLINE void add_axis(int axis, Index at, Real own, const FaceStates<Real>& beside,
                                   CellRates& rates) const {
        Real lower = max(beside.left, own);
        Real rate = Real(0.5) * (lower + max(beside.right, own));
        if constexpr (Law::is_linear) {
            const Real flow = medium_.speed[axis][at];
            lower = magnitude(flow);
            rate = max(-flow, Real(0)) + max(medium_.speed[axis][at + medium_.grid.stride[axis]], Real(0));
        }
        rate *= medium_.inverse_width[axis][at];
        rates.convective += rate;
        if (!Law::is_linear && medium_.is_split) {
            rates.directional = max(rate, rates.directional);
        }
        if (Law::is_scalar && medium_.diffuses) {
            rates.cell_peclet = max(face_peclet(lower, medium_.conductance[axis][at]), rates.cell_peclet);
        }
    }

    const Law& law_;
    const Medium& medium_;
    const Tile& tile_;
    int dimension_;
};

template <class Team, class Law>
FLUXMARCH_INLINE void find_rates(const Team& team, const Law& law, const TileTask& task) {
    const Medium& medium = task.boundaries.medium;
    const Tile& tile = task.tile;
    CellRates largest;
    const auto take = [&, of_cells = Law::is_scalar ? task.update.result : nullptr](Index at, const CellRates& own) {
        largest.merge(own);
        if (of_cells != nullptr) {
            of_cells[at] = own.total;
        }
    };
    const auto take_alone = [&](const Triple<int>& cell) {
        take(medium.grid.at(tile.in_box(cell)), RatesOfCell<Law>(medium, law, tile.in_box(cell))());
    };
    if constexpr (Law::is_convex) {
        const TileBlock inner = tile.cells().within(tile.inner);
        for_each_column(team, inner, 1, 1,
                        [&](const Column& column) { ColumnRates<Law>(law, task).walk(column, inner.extent(1), take); });
        if (tile.clearance == 0) {
            for_each_boundary_cell(team, tile, tile.cells(), dimension_of<Law>(medium), take_alone);
        }
    } else {
        tile.cells().for_each_cell(team.thread(), Team::threads, take_alone);
    }
    largest = merge_over_warp(largest);
    if (team.lane == 0) {
        task.record->raise(0, largest.total);
        task.record->raise(1, largest.convective);
        task.record->raise(2, largest.diffusive);
        task.record->raise(3, medium.diffuses ? largest.cell_peclet : (largest.convective > 0 ? infinity : 0));
        task.record->raise(4, largest.directional);
    }
}

}  // namespace fluxmarch
