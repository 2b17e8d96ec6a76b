#include "host/stepping/faster_ways.hpp"

#include <fmt/format.h>

#include "host/case/coefficients.hpp"
#include "host/case/legendre_fit.hpp"
#include "host/domain/step_classes.hpp"
#include "host/stepping/cfl_policy.hpp"

namespace fluxmarch {
namespace {

constexpr double least_gain = 3;

// Of the whole run, in stages of first order.
double cost_of_march(const Case& description, const Rates& rates) {
    // A stage of rkl2 reads three earlier states, and one of higher order its slopes.
    constexpr double of_legendre = 1.7;
    constexpr double of_slopes = 2.5;
    CflPolicy policy(description, rates);
    const double end = *description.time.end;
    const double longest_dt = data_depends_on_time(description) ? end / 100 : end;
    const double dt = std::min(policy.cfl(rates) / rates.total, longest_dt);
    const double sweep = description.equation.convects() && uses_slopes(description.scheme) ? of_slopes : 1;
    if (description.step_classes) {
        // What the rims add, and the launches of one class in cell updates.
        constexpr double of_rims = 1.2;
        constexpr double overhead = 200;
        return of_rims * sweep * std::max(end / dt / gain_of(*description.step_classes, overhead), end / longest_dt);
    }
    const int evaluations = policy.evaluations(policy.stages(dt, rates));
    if (description.time.integrator == IntegratorKind::rkl2) {
        return std::ceil(end / dt) * (of_legendre * evaluations + (description.is_split() ? sweep : 0));
    }
    // The halves of hancock are four stages of diffusion.
    return std::ceil(end / dt) *
           (sweep * evaluations + (description.is_split() && description.equation.diffuses() ? 4 : 0));
}

double gain_of_legendre(const Case& description, const Rates& rates) {
    const TimeSettings& time = description.time;
    // Accuracy may size the steps of a source of the fields, whatever the integrator.
    if (time.cfl || time.integrator == IntegratorKind::rkl2 || !std::isnormal(rates.diffusive) ||
        variables_of(description.equation.sources).has(Op::q) || !obstacle_to_legendre(description).empty()) {
        return 0;
    }
    Case other = description;
    other.time.integrator = IntegratorKind::rkl2;
    other.step_classes.reset();
    return cost_of_march(description, rates) / cost_of_march(other, rates);
}

std::string advice_of_local_steps(const Case& description, const Rates& rates) {
    if (description.time.asks_for_local_steps || !obstacle_to_local_steps(description).empty()) {
        return "";
    }
    Case local = description;
    local.time.integrator = uses_slopes(description.scheme) ? IntegratorKind::hancock : IntegratorKind::euler;
    local.time.cfl = local.time.integrator == description.time.integrator ? local.time.cfl : std::nullopt;
    local.step_classes = classify_cells(description);
    const double gain = local.step_classes ? cost_of_march(description, rates) / cost_of_march(local, rates) : 0;
    const Value* const given = description.settings->find("time")->find("integrator");
    const bool keeps_integrator =
        local.time.integrator == description.time.integrator || given == nullptr || given->text == "auto";
    return gain > least_gain ? fmt::format(
                                   "a few cells set the step of all, and time.local_steps = true{} would be about "
                                   "{:.0f} times as fast",
                                   keeps_integrator ? "" : " with time.integrator = \"auto\"", gain)
                             : "";
}

}  // namespace

Names faster_ways(const Case& description, const Rates& rates, const std::optional<LimitingCell>& cell) {
    if (description.time.end.value_or(0) == 0 || description.time.dt || !std::isnormal(rates.total)) {
        return {};
    }
    Names ways;
    // The classes of a large mesh take a while to find.
    if (cell && cell->ideal_gain > least_gain) {
        if (const std::string advice = advice_of_local_steps(description, rates); !advice.empty()) {
            ways.push_back(advice);
        }
    }
    if (const double gain = gain_of_legendre(description, rates); gain > least_gain) {
        ways.push_back(
            fmt::format("diffusion sets the step, and time.integrator = \"rkl2\"{} would be about {:.0f} times as fast",
                        description.time.asks_for_local_steps ? " in place of local steps" : "", gain));
    }
    return ways;
}

}  // namespace fluxmarch
