// The rates of a system on a box. It has ghost cells at all sides, and a gas has the speed of sound after its fields.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/fields/rates.hpp"

namespace fluxmarch {

struct SystemRates {
    Medium medium;

    FLUXMARCH_INLINE CellRates operator()(const Run& run) const {
        const Grid& grid = medium.grid;
        const Index at = grid.at(run.first);
        const Coefficient sound{medium.system.is_gas() ? medium.q + medium.system.fields * grid.size : nullptr};
        Lanes<Real> rates;
        for_lanes(run, [&](int lane) { rates[lane] = 0; });
        for (int axis = 0; axis < grid.dimension; ++axis) {
            const Real* const velocity = medium.q + (medium.system.first_velocity() + axis) * grid.size + at;
            sound.from(at, [&, stride = grid.stride[axis]](auto added) {
                const auto speed = [=](Index cell) { return magnitude(velocity[cell]) + added(cell); };
                medium.inverse_width[axis].from(at, [&](auto inverse_width) {
                    for_lanes(run, [&](int lane) {
                        rates[lane] +=
                            (max(speed(lane - stride), speed(lane)) + max(speed(lane + stride), speed(lane))) *
                            (Real(0.5) * inverse_width(lane));
                    });
                });
            });
        }
        CellRates largest;
        largest.total = largest.convective = max_over_lanes(run.lanes(), [&](int lane) { return rates[lane]; });
        const bool is_stiff =
            medium.diffuses || medium.source_slope.values != nullptr || medium.source_slope.uniform != 0;
        for (int lane = 0; lane < run.lanes() && is_stiff; ++lane) {
            largest.merge(with_stiffness({{run.first[0] + lane, run.first[1], run.first[2]}}, rates[lane]));
        }
        return largest;
    }

    FLUXMARCH_INLINE CellRates with_stiffness(const Triple<Index>& cell, Real convective) const {
        const Grid& grid = medium.grid;
        const Index at = grid.at(cell);
        CellRates rates{convective + source_stiffness(medium.source_slope[at]), convective};
        for (int side = 0; side < 2 * grid.dimension && medium.diffuses; ++side) {
            const int axis = side / 2;
            const Index face = at + side % 2 * grid.stride[axis];
            Real conductance = medium.conductance[axis][face];
            Real stiffness = conductance;
            if (!grid.periodic[axis] && cell[axis] == side % 2 * (grid.cells[axis] - 1)) {
                const Wall wall = medium.wall(axis, grid.line_through(axis, cell), side % 2, face);
                conductance = Real(0.5) * wall.conductance;
                stiffness = wall.stiffness();
            }
            rates.total += stiffness * medium.inverse_width[axis][at];
            rates.diffusive += Real(0.5) * conductance * medium.inverse_width[axis][at];
        }
        rates.cell_peclet = convective > 0 ? convective / rates.diffusive : Real(0);
        return rates;
    }
};

}  // namespace fluxmarch
