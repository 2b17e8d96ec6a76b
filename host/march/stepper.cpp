#include "host/march/stepper.hpp"

#include <algorithm>
#include <limits>

#include <fmt/core.h>

#include "host/case/variations.hpp"
#include "host/march/history.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr double double_epsilon = std::numeric_limits<double>::epsilon();
constexpr double allowed_overshoot = 1.1;
constexpr int most_retakes = 40;
constexpr int most_halvings = 10;

}  // namespace

Stepper::Stepper(const Case& description, const Rates& first_rates, double epsilon)
    : case_(description),
      policy_(description, first_rates),
      hold_(description),
      epsilon_(epsilon),
      // Both ends of a longer step could miss all that happens within it.
      longest_dt_(description.time.end && data_depends_on_time(description) ? *description.time.end / 100 : unbounded) {
    const TimeSettings& time = description.time;
    const double dt = wanted_dt(first_rates);
    if (time.steps.value_or(0) > 0 && dt == unbounded) {
        throw InputError(time.length_origin,
                         "nothing moves or diffuses at the start, so no cfl can size the steps. Give "
                         "time.dt, or time.end in place of steps");
    }
    const double steps = time.steps ? static_cast<double>(*time.steps) : std::ceil(*time.end / dt * (1 - 1e-9));
    if (steps > static_cast<double>(time.max_steps)) {
        throw InputError(time.length_origin,
                         fmt::format("this takes {}{}, and max_steps is {}. Shorten the run, use fewer cells, or raise "
                                     "time.max_steps",
                                     time.steps || time.dt ? "" : "about ", counted(steps, "step"), time.max_steps));
    }
}

double Stepper::wanted_dt(const Rates& rates) {
    return case_.time.dt ? *case_.time.dt : std::min(policy_.cfl(rates) / rates.total, longest_dt_);
}

bool Stepper::is_unphysical(const Rates& rates) const {
    return case_.equation.kind == EquationKind::gas && !std::isfinite(rates.total);
}

Stepper::Step Stepper::fit(double dt, const Clock& clock, double target) const {
    const double remaining = (target - clock.elapsed.high) - clock.elapsed.low;
    // The rounding of dt adds up over the steps, and must not leave a sliver of one.
    const double slack = std::clamp(4 * epsilon_ * target / dt, 1e-9, 1e-3);
    if (remaining > dt * (1 + slack)) {
        Step step{dt, clock.elapsed};
        step.end.add(dt);
        return step;
    }
    const bool fits_exactly = std::abs(remaining - dt) <= 4 * double_epsilon * target;
    return {fits_exactly ? dt : remaining, {target, 0}};
}

bool Stepper::step(Marcher& marcher, Clock& clock, double target, Warnings& warnings) {
    const Rates measured = clock.held_rates ? *clock.held_rates : marcher.rates();
    if (is_unphysical(measured)) {
        return false;
    }
    const std::optional<Rates> held =
        clock.held_rates ? clock.held_rates : hold_.lasting(measured, policy_.cfl(measured));
    const Rates rates = held.value_or(measured);
    double dt = wanted_dt(rates);
    if (dt == unbounded && !case_.time.end) {
        dt = clock.last_dt;
    }
    int least_stages = 0;
    for (int retakes = 0; dt > double_epsilon * clock.time(); ++retakes) {
        const Step step = fit(dt, clock, target);
        const int stages = std::max(policy_.stages(step.dt, rates), least_stages);
        marcher.step({step.dt, step.end.value(), stages});
        if (case_.time.integrator == IntegratorKind::rkl2 && retakes < most_retakes) {
            const int needed = policy_.stages(step.dt / allowed_overshoot, marcher.rates());
            if (needed > stages) {
                marcher.undo_step();
                least_stages = std::min(needed + 1, 2 * stages);
                continue;
            }
        }
        if (!case_.time.dt && !held && retakes < most_retakes) {
            const Rates after = marcher.rates();
            if (is_unphysical(after) && retakes < most_halvings && policy_.is_within_limit(rates)) {
                // A later stage met a hotter gas, or a source outran a cold one.
                marcher.undo_step();
                dt = step.dt / 2;
                continue;
            }
            if (!is_unphysical(after) && after.total * step.dt > allowed_overshoot * policy_.cfl(after)) {
                marcher.undo_step();
                // The rate at the end of a far too long step says little, so the step shrinks by degrees.
                dt = std::max(wanted_dt(after), step.dt / 10);
                continue;
            }
        }
        policy_.review_step(step.dt, rates, warnings);
        const StepSizes& largest = clock.largest;
        clock = {clock.steps + 1,
                 step.end,
                 step.dt,
                 {std::max(largest.dt, step.dt), std::max(largest.cfl, step.dt * rates.total),
                  std::max(largest.courant, step.dt * rates.convective),
                  std::max(largest.diffusion_number, step.dt * rates.diffusive)},
                 clock.evaluations + stages,
                 (clock.steps + 1) % History::longest_gap == 0 ? std::nullopt : held};
        return true;
    }
    return false;
}

}  // namespace fluxmarch
