#include "kernels/cartesian/boundary_cells.hpp"

namespace fluxmarch {

void level_ghost_cells(const Medium& medium, const Block& block) {
    for_each_side_row(medium.grid, block, [&](const SideRow& row) {
        const Real* const cells = medium.q + row.first;
        Real* const ghosts = medium.q + row.first + (2 * row.end - 1) * medium.grid.stride[row.axis];
        row.for_each([=](int /*lane*/, Index at) { ghosts[at] = cells[at]; });
    });
}

void exchange_boundary_fluxes(const SweepPass& pass, const Block& block, bool is_quadratic) {
    const Medium& medium = pass.medium;
    for_each_side_row(medium.grid, block, [&](const SideRow& row) {
        const Real* const cells = medium.q + row.first;
        const Real* const fluxes = pass.boundary_fluxes.at(row.end, row.first_line);
        const Real weight = row.inward_sign() * pass.update.step * medium.inverse_width[row.axis].uniform;
        Real* const result = pass.update.result + row.first;
        const auto exchange = [&](auto level_flux) {
            row.for_each([=](int lane, Index at) {
                result[at] = multiply_add(weight, fluxes[lane] - level_flux(at), result[at]);
            });
        };
        const ScaledField& speed = medium.speed[row.axis];
        if (is_quadratic) {
            exchange([cells, half = speed.scale * Real(0.5)](Index at) { return half * (cells[at] * cells[at]); });
        } else {
            speed.from(row.first + row.end * medium.grid.stride[row.axis],
                       [&](auto flow) { exchange([=](Index at) { return flow(at) * cells[at]; }); });
        }
    });
}

}  // namespace fluxmarch
