// The rates of a system on a box. It has ghost cells at all sides, and a gas has the speed of sound after its fields.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/state/rates.hpp"

namespace fluxmarch {

struct SystemRates {
    Medium medium;

    FLUXMARCH_INLINE CellRates operator()(Run run) const {
        const Grid& grid = medium.grid;
        run.first = grid.owned.cell(run.first);
        const Index at = grid.at(run.first);
        const Coefficient sound{medium.system.is_gas() ? medium.q + medium.system.fields * grid.size : nullptr};
        Lanes<Real> rates;
        for_lanes(run, [&](int lane) { rates[lane] = 0; });
        for (int axis = 0; axis < grid.dimension; ++axis) {
            const Real* const velocity = medium.q + (medium.system.first_velocity() + axis) * grid.size + at;
            const Index below = to_neighbour(axis, run.first[axis] == 0);
            const Index above = to_neighbour(axis, run.first[axis] + (axis == 0 ? run.lanes() : 1) == grid.cells[axis]);
            sound.from(at, [&](auto added) {
                const auto speed = [=](Index cell) { return magnitude(velocity[cell]) + added(cell); };
                medium.inverse_width[axis].from(at, [&](auto inverse_width) {
                    const auto rate = [&](int lane, Index down, Index up) {
                        return (max(speed(lane - down), speed(lane)) + max(speed(lane + up), speed(lane))) *
                               (Real(0.5) * inverse_width(lane));
                    };
                    for_lanes(run, [&](int lane) {
                        rates[lane] += rate(lane, axis == 0 ? 1 : below, axis == 0 ? 1 : above);
                    });
                    if (const int last = run.lanes() - 1; axis == 0) {
                        rates[last] = rate(last, 1, above);
                        rates[0] = rate(0, below, last == 0 ? above : 1);
                    }
                });
            });
        }
        if (medium.system.is_gas()) {
            for_lanes(run, [&, density = medium.q + at, sounds = sound.values + at](int lane) {
                rates[lane] = min(density[lane], sounds[lane]) > 0 && rates[lane] > 0 ? rates[lane] : infinity;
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

    // The state beyond a boundary is in the outermost ghost cell.
    FLUXMARCH_INLINE Index to_neighbour(int axis, bool is_at_side) const {
        return medium.grid.stride[axis] * (is_at_side && !medium.grid.periodic[axis] ? medium.grid.radius : 1);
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
                const FaceCondition boundary = medium.boundary(axis, grid.line_through(axis, cell), side % 2, face);
                conductance = Real(0.5) * boundary.conductance;
                stiffness = boundary.stiffness();
            }
            rates.total += stiffness * medium.inverse_width[axis][at];
            rates.diffusive += Real(0.5) * conductance * medium.inverse_width[axis][at];
        }
        rates.cell_peclet = convective > 0 ? convective / rates.diffusive : Real(0);
        return rates;
    }
};

}  // namespace fluxmarch
