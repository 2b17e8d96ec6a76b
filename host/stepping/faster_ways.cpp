#include "host/stepping/faster_ways.hpp"

#include <fmt/format.h>

#include "host/case/coefficients.hpp"
#include "host/case/legendre_fit.hpp"
#include "host/stepping/cfl_policy.hpp"

namespace fluxmarch {
namespace {

// Of the whole run, in stages of first order.
double cost_of_march(const Case& description, const Rates& rates) {
    // A stage of rkl2 reads three earlier states, and one of higher order its slopes.
    constexpr double of_legendre = 1.7;
    constexpr double of_slopes = 2.5;
    CflPolicy policy(description, rates);
    const double end = *description.time.end;
    const double dt = std::min(policy.cfl(rates) / rates.total, data_depends_on_time(description) ? end / 100 : end);
    const double sweep = description.equation.convects() && uses_slopes(description.scheme) ? of_slopes : 1;
    const int evaluations = policy.evaluations(policy.stages(dt, rates));
    if (description.time.integrator == IntegratorKind::rkl2) {
        return std::ceil(end / dt) * (of_legendre * evaluations + (description.is_split() ? sweep : 0));
    }
    // The halves of hancock are four stages of diffusion.
    return std::ceil(end / dt) * (sweep * evaluations + (description.is_split() ? 4 : 0));
}

}  // namespace

Names faster_ways(const Case& description, const Rates& rates) {
    constexpr double least_gain = 3;
    const TimeSettings& time = description.time;
    // Accuracy may size the steps of a source of the fields, whatever the integrator.
    if (time.end.value_or(0) == 0 || time.cfl || time.dt || time.integrator == IntegratorKind::rkl2 ||
        !std::isnormal(rates.diffusive) || !std::isfinite(rates.total) ||
        variables_of(description.equation.sources).has(Op::q) || !obstacle_to_legendre(description).empty()) {
        return {};
    }
    Case other = description;
    other.time.integrator = IntegratorKind::rkl2;
    const double gain = cost_of_march(description, rates) / cost_of_march(other, rates);
    if (!(gain > least_gain)) {
        return {};
    }
    return {fmt::format("diffusion sets the step, and time.integrator = \"rkl2\" would be about {:.0f} times as fast",
                        gain)};
}

}  // namespace fluxmarch
