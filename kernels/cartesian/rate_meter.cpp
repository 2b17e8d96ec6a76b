#include "kernels/cartesian/rate_meter.hpp"

#include "kernels/cartesian/cell_rates.hpp"
#include "kernels/portable/subnormals.hpp"

namespace fluxmarch {

RateMeter::RateMeter(const Executor& executor, const Problem& problem, const LawSetup<Real>& law)
    : kernels_(make_box_rate_kernels(executor, law)),
      slots_(executor, "wave speeds", problem.part ? 2 + Block::most_blocks_around : 2) {
    const auto is_uniform = [](const std::vector<FieldSource>& sources) { return variables_of(sources).none(); };
    if (!problem.equation.is_linear) {
        const bool follows_peak = problem.equation.is_quadratic && problem.field_count() == 1 &&
                                  !problem.box.is_stretched() && is_uniform(problem.diffusivities) &&
                                  is_uniform(problem.source_slopes);
        mode_ = follows_peak ? Mode::from_peak : Mode::scanned;
    } else if (problem.rates_change()) {
        const bool only_flows =
            !problem.diffuses() && problem.density.is_constant() &&
            std::all_of(problem.source_slopes.begin(), problem.source_slopes.end(), std::mem_fn(&FieldSource::is_zero));
        mode_ = problem.flow_factor && only_flows ? Mode::scaled : Mode::scanned;
    }
}

Rates RateMeter::measure(const List<Medium>& media, bool follows_sweep, double flow_factor) {
    if (mode_ == Mode::scaled && flow_factor != 0) {
        return scaled(media, flow_factor);
    }
    if (mode_ == Mode::fixed) {
        return last_scan_;
    }
    return mode_ == Mode::from_peak && follows_sweep ? from_slots(media.front()) : scan(media);
}

Rates RateMeter::scaled(const List<Medium>& media, double flow_factor) {
    // A flow that compresses has other rates when it runs backwards.
    double& unit_rate = flow_factor > 0 ? forward_rate_ : backward_rate_;
    if (unit_rate < 0) {
        const Rates rates = scan(media);
        if (std::abs(flow_factor) > least_size_for_flushing && std::isfinite(rates.total)) {
            unit_rate = rates.total / std::abs(flow_factor);
        }
        return rates;
    }
    const double rate = unit_rate * std::abs(flow_factor);
    return with_peclet_number(Rates{rate, rate}, false);
}

// The cell with the largest |q| sees that speed on all its faces, so only a boundary cell can have a higher rate.
Rates RateMeter::from_slots(const Medium& medium) const {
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
