#include "kernels/cartesian/peak_rates.hpp"

#include "kernels/cartesian/cell_rates.hpp"

namespace fluxmarch {

PeakRates::PeakRates(const Executor& executor, const Problem& problem) {
    if (problem.equation.is_quadratic && problem.field_count() == 1 && !problem.is_split() &&
        !problem.box.is_stretched() &&
        (variables_of(problem.diffusivities) | variables_of(problem.source_slopes)).none()) {
        slots_ = {executor, "wave speeds", problem.part ? 2 + Block::most_blocks_around : 2};
    }
}

// The cell with the largest |q| sees that speed on all its faces, so only a boundary cell can have a higher rate.
Rates PeakRates::rates(const Medium& medium) const {
    std::array<Real, 2 + Block::most_blocks_around> slots{};
    slots_.read(0, slots_.size(), slots.data());
    const Real boundary_rate = slots.front();
    const Real peak = *std::max_element(slots.begin() + 1, slots.end());
    Rates rates;
    for (int axis = 0; axis < medium.grid.dimension; ++axis) {
        const Real conductance = medium.conductance[axis].uniform;
        const Real speed = magnitude(medium.speed[axis].scale * peak);
        rates.convective += static_cast<double>(speed * medium.inverse_width[axis].uniform);
        rates.diffusive += static_cast<double>(conductance * medium.inverse_width[axis].uniform);
        rates.cell_peclet = max<double>(face_peclet(speed, conductance), rates.cell_peclet);
    }
    const auto stiffness = static_cast<double>(source_stiffness(medium.source_slope.uniform));
    rates.total = max<double>(boundary_rate, rates.convective + 2 * rates.diffusive + stiffness);
    if (!medium.diffuses) {
        rates.convective = rates.total - stiffness;
    }
    return with_peclet_number(rates, medium.diffuses);
}

}  // namespace fluxmarch
