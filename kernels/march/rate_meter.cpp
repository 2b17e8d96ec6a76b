#include "kernels/march/rate_meter.hpp"

#include "kernels/portable/subnormals.hpp"
#include "kernels/state/rates.hpp"

namespace fluxmarch {

RateMeter::RateMeter(const Problem& problem) {
    if (problem.rates_or_waves_change()) {
        const bool only_flows =
            problem.equation.is_linear && (problem.mesh || !problem.is_split()) && !problem.diffuses() &&
            problem.density.is_constant() &&
            std::all_of(problem.source_slopes.begin(), problem.source_slopes.end(), std::mem_fn(&FieldSource::is_zero));
        mode_ = problem.flow_factor && only_flows ? Mode::scaled : Mode::scanned;
    }
}

Rates RateMeter::measure(double flow_factor, const std::function<Rates()>& scan) {
    if (mode_ == Mode::fixed) {
        return first_;
    }
    if (mode_ == Mode::scanned || flow_factor == 0) {
        return scan();
    }
    // A flow that compresses has other rates when it runs backwards.
    double& unit_rate = flow_factor > 0 ? forward_rate_ : backward_rate_;
    if (unit_rate < 0) {
        const Rates rates = scan();
        if (std::abs(flow_factor) > least_size_for_flushing && std::isfinite(rates.total)) {
            unit_rate = rates.total / std::abs(flow_factor);
        }
        return rates;
    }
    const double rate = unit_rate * std::abs(flow_factor);
    return with_peclet_number(Rates{rate, rate}, false);
}

}  // namespace fluxmarch
