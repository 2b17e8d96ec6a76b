#include "host/stepping/stepper.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "host/accuracy/given_step.hpp"
#include "host/case/coefficients.hpp"
#include "host/stepping/frame_schedule.hpp"
#include "host/stepping/history.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr double double_epsilon = std::numeric_limits<double>::epsilon();

constexpr int most_retakes = 40;
constexpr int most_halvings = 10;
// Rates that change may fall far, as when a shock decays, so the first ones refuse only a run that is hopeless.
constexpr double margin_of_changing_rates = 100;

void refuse_too_many_steps(const TimeSettings& time, double dt, bool may_lengthen) {
    const double steps = time.steps ? static_cast<double>(*time.steps) : std::ceil(*time.end / dt * (1 - 1e-9));
    const auto limit = static_cast<double>(time.max_steps);
    if (steps > (may_lengthen && !time.steps ? std::max(margin_of_changing_rates * limit, 1e9) : limit)) {
        throw InputError(time.length_origin,
                         fmt::format("this takes {}{}, and max_steps is {}. Shorten the run, use fewer cells, or raise "
                                     "time.max_steps",
                                     time.steps || time.dt ? "" : "about ", counted(steps, "step"), time.max_steps));
    }
}

// As sqrt(q) has at 0. The marcher's rates then say little about the step.
bool may_have_infinite_slope(const Case& description) {
    Domain states = whole_domain(description);
    states.set_fields({0, 1});
    for (const CaseFormula& source : description.equation.sources) {
        for (int field = 0; field < description.equation.field_count(); ++field) {
            const Bounds bounds = bounds_of(source.expression, states, {Op::q, field});
            if (bounds.value.is_finite() && !bounds.slope.is_finite()) {
                return !description.equation.info.is_system;
            }
        }
    }
    return false;
}

}  // namespace

void Clock::advance(double dt, const CompensatedSum& end, const Rates& rates) {
    ++steps;
    elapsed = end;
    last_dt = dt;
    largest = {std::max(largest.dt, dt), std::max(largest.cfl, dt * rates.total),
               std::max(largest.courant, dt * rates.convective),
               std::max(largest.diffusion_number, dt * rates.diffusive)};
}

Stepper::Stepper(const Case& description, const Rates& first_rates, double epsilon)
    : case_(description),
      policy_(description, first_rates),
      hold_(description),
      epsilon_(epsilon),
      longest_dt_(description.time.end && data_depends_on_time(description) ? *description.time.end / 100 : unbounded),
      horizon_(description.time.end.value_or(
          wanted_dt(first_rates) * static_cast<double>(std::max<Index>(description.time.steps.value_or(0), 1)))),
      control_(description, epsilon, horizon_) {
    const TimeSettings& time = description.time;
    const double dt = wanted_dt(first_rates);
    if (time.steps.value_or(0) > 0 && dt == unbounded) {
        throw InputError(time.length_origin,
                         "nothing moves or diffuses at the start, so no cfl can size the steps. Give "
                         "time.dt, or time.end in place of steps");
    }
    const bool may_lengthen = !time.dt && (description.equation.is_nonlinear() || data_depends_on_time(description));
    if (!may_lengthen || time.steps || !may_have_infinite_slope(description)) {
        refuse_too_many_steps(time, dt, may_lengthen);
        refuse_too_many_frames(description, dt, may_lengthen ? margin_of_changing_rates : 1);
    }
    const double steps = time.end ? *time.end / dt / (may_lengthen ? 2 : 1) : 0;
    foreseen_steps_ = time.steps.value_or(static_cast<Index>(std::min(static_cast<double>(time.max_steps), steps)));
}

void Stepper::follow_forcing(Marcher& marcher) {
    if (case_.time.controls_error() && std::isnormal(horizon_) && data_depends_on_time(case_)) {
        forcing_ = forcing_terms(case_, horizon_, marcher.statistics());
    }
}

double Stepper::wanted_dt(const Rates& rates) {
    return case_.time.dt ? *case_.time.dt : std::min(policy_.cfl(rates) / rates.total, longest_dt_);
}

bool Stepper::is_unphysical(const Rates& rates) const {
    const Equation& equation = case_.equation;
    return !std::isfinite(rates.total) &&
           (equation.info.has_primitive_form || equation.info.has_auxiliary || equation.has_signed_fields());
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

// The source's stiffness is at most that of its chord, and four times the diffusive rate covers any boundary of a cell.
Rates Stepper::eased(Rates rates, const StepControlState& step_control) const {
    rates.total = std::min(rates.total, rates.convective + 4 * rates.diffusive + step_control.chord_stiffness);
    return rates;
}

std::vector<ClassRates> Stepper::eased(std::vector<ClassRates> rates, const StepControlState& step_control) const {
    for (ClassRates& own : rates) {
        own = {eased(own.present, step_control), eased(own.peak, step_control)};
    }
    return rates;
}

Stepper::Plan Stepper::plan(double stable_dt, double time, double target, const StepControlState& step_control,
                            Warnings& warnings) {
    const TimeSettings& settings = case_.time;
    const bool is_euler = settings.integrator == IntegratorKind::euler;
    Plan plan{{stable_dt, target}, is_euler && !settings.may_raise_order ? Order::first : Order::higher};
    if (settings.dt) {
        return plan;
    }
    plan.limit.dt = std::min(stable_dt, step_control.longest(plan.order));
    for (ForcingTerm& term : forcing_) {
        if (plan.order == Order::first || !term.suits_even_steps(stable_dt)) {
            term.restrict(time, plan.order, plan.limit, warnings);
        }
    }
    const double dt = std::min(plan.limit.dt, plan.limit.stop - time);
    const auto suits_euler = [&](ForcingTerm& term) { return term.suits_euler(time, dt); };
    if (is_euler && dt <= step_control.first_order_dt && std::all_of(forcing_.begin(), forcing_.end(), suits_euler)) {
        plan.order = Order::first;
    }
    return plan;
}

bool Stepper::is_accurate(const Step& step, const Plan& plan, const StepControlState& step_control,
                          Warnings& warnings) {
    // One rung of the ladder of steps is let pass, or a step that has to shrink would always be taken twice.
    const bool is_accurate = step.dt <= 1.25 * step_control.longest(plan.order);
    if (!is_accurate && case_.time.dt && !std::exchange(has_warned_of_fields_, true)) {
        warnings.add(
            case_.time.step_origin,
            fmt::format("this step is too long to follow how the source or the diffusivity changes with the "
                        "field, which takes about {:.2g}. Give a smaller dt, or leave it out so that the steps "
                        "follow the field",
                        step_control.longest(plan.order)));
    }
    return is_accurate || case_.time.dt;
}

std::optional<double> Stepper::shorter_for_stability(double dt, const Rates& before, const Rates& after, int retakes) {
    if (is_unphysical(after)) {
        // A later stage met a hotter gas, or a source outran a cold one.
        return retakes < most_halvings && policy_.is_within_limit(before) ? std::optional(dt / 2) : std::nullopt;
    }
    // The rate at the end of a far too long step says little, so the step shrinks by degrees.
    return after.total * dt > allowed_overshoot * policy_.cfl(after)
               ? std::optional(std::max(wanted_dt(after), dt / 10))
               : std::nullopt;
}

// A step that the data of t have cut short is likely to be followed by more of that length.
StepRule Stepper::rule_after(const Step& step, const Plan& plan, const Rates& rates, Index undisturbed) {
    if (undisturbed == 0 || control_.applies() || case_.time.integrator == IntegratorKind::rkl2) {
        return {};
    }
    // The steps may grow, and none of them should have to land.
    const double room = (plan.limit.stop - step.end.value()) / step.dt * (case_.time.dt ? 1 : 0.8) - 1;
    const auto count = static_cast<int>(std::min(static_cast<double>(undisturbed), room > 0 ? room : 0));
    if (case_.time.dt) {
        return {count, unbounded, *case_.time.dt, step.end};
    }
    return {count, policy_.cfl(rates), step.dt < wanted_dt(rates) ? step.dt : longest_dt_, step.end,
            policy_.courant_of_sweeps()};
}

Stepper::Attempt Stepper::begin_attempt(Marcher& marcher, const Clock& clock, const Rates& measured) {
    const std::optional<Rates> held = clock.held_rates ? clock.held_rates : hold_.lasting(measured, policy_);
    Attempt attempt{held.value_or(measured), held, {}, control_.applies() ? clock.step_control : StepControlState{}};
    attempt.dt = wanted_dt(attempt.rates);
    if (case_.step_classes) {
        // A bounded scheme must stay within its limit as rates grow during the step, and so needs some room under it.
        constexpr double room = 1.04;
        const double cfl = policy_.cfl(measured);
        const double safe = policy_.safe_cfl(measured);
        const double most = cfl <= safe ? std::min(allowed_overshoot * cfl, safe) : allowed_overshoot * cfl;
        const bool may_grow = case_.equation.is_nonlinear() || data_depends_on_time(case_);
        attempt.levels.emplace(*case_.step_classes, eased(marcher.class_rates(), clock.step_control),
                               may_grow ? std::min(cfl, most / room) : cfl, may_grow ? most : unbounded);
        attempt.dt = std::min(attempt.levels->best_dt(), longest_dt_);
    }
    attempt.dt = attempt.dt == unbounded && !case_.time.end ? clock.last_dt : attempt.dt;
    return attempt;
}

// If it is not, this leaves a step that may be.
bool Stepper::is_stable(Marcher& marcher, Attempt& attempt) {
    const Rates after = eased(marcher.rates(), attempt.step_control);
    if (!attempt.levels) {
        const std::optional<double> shorter =
            shorter_for_stability(attempt.step.dt, attempt.rates, after, attempt.retakes);
        attempt.dt = shorter.value_or(attempt.dt);
        return !shorter;
    }
    // A wave may have to pass through all classes before their levels suit it.
    const bool is_hopeless = !std::isfinite(after.total) &&
                             (attempt.retakes >= 2 * most_halvings || !policy_.is_within_limit(attempt.rates));
    if (attempt.levels->has_kept_up(eased(marcher.class_rates(), attempt.step_control)) || is_hopeless) {
        return true;
    }
    attempt.dt = std::min(attempt.levels->best_dt(), attempt.step.dt);
    return false;
}

bool Stepper::stands(Marcher& marcher, Attempt& attempt, Warnings& warnings) {
    if (attempt.retakes >= most_retakes) {
        return true;
    }
    const double dt = attempt.step.dt;
    StepControlState& step_control = attempt.step_control;
    bool is_sound = is_accurate(attempt.step, attempt.plan, step_control, warnings);
    if (is_sound && case_.time.integrator == IntegratorKind::rkl2) {
        const int needed = policy_.stages(dt / allowed_overshoot, eased(marcher.rates(), step_control));
        is_sound = needed <= attempt.stages;
        attempt.least_stages = is_sound ? attempt.least_stages : std::min(needed + 1, 2 * attempt.stages);
    }
    if (is_sound) {
        return case_.time.dt || attempt.held || is_stable(marcher, attempt);
    }
    // What a far too long step did says little either. Its retake may be of a higher order, but no longer.
    step_control.higher_order_dt = std::max(step_control.higher_order_dt, dt / 16);
    step_control.first_order_dt = case_.time.may_raise_order ? std::min(step_control.first_order_dt, dt / 2)
                                                             : std::max(step_control.first_order_dt, dt / 16);
    attempt.dt = std::min(attempt.dt, dt);
    return false;
}

void Stepper::enter(Attempt attempt, Clock& clock, Warnings& warnings) {
    const Step& step = attempt.step;
    const Rates rates = attempt.levels ? attempt.levels->rates() : attempt.rates;
    shortfall_ = std::max(attempt.plan.limit.dt - step.dt, 0.0);
    policy_.review_step(step.dt, rates, warnings);
    clock.advance(step.dt, step.end, rates);
    if (attempt.levels) {
        clock.evaluations += Index{1} << attempt.levels->halvings().front();
        clock.extra_updates += attempt.levels->cell_updates() - case_.cell_count();
    } else {
        clock.evaluations += policy_.evaluations(attempt.stages);
        clock.raised_steps += attempt.is_raised ? 1 : 0;
    }
    clock.held_rates = clock.steps % History::longest_gap == 0 ? std::nullopt : attempt.held;
    if (control_.applies()) {
        clock.step_control = std::move(attempt.step_control);
    }
}

bool Stepper::step(Marcher& marcher, Clock& clock, double target, Warnings& warnings, Index undisturbed) {
    const Rates measured = eased(clock.held_rates ? *clock.held_rates : marcher.rates(), clock.step_control);
    if (is_unphysical(measured)) {
        return false;
    }
    for (Attempt attempt = begin_attempt(marcher, clock, measured);; ++attempt.retakes) {
        const Plan& planned = attempt.plan = plan(attempt.dt, clock.time(), target, attempt.step_control, warnings);
        if (!(planned.limit.dt > double_epsilon * clock.time())) {
            return false;
        }
        const Step& step = attempt.step = fit(planned.limit.dt, clock, planned.limit.stop);
        attempt.is_raised = case_.time.may_raise_order && planned.order == Order::higher;
        attempt.stages = attempt.is_raised ? 2 : std::max(policy_.stages(step.dt, attempt.rates), attempt.least_stages);
        marcher.step({step.dt, step.end.value(), attempt.stages, attempt.is_raised,
                      rule_after(step, planned, attempt.rates, attempt.held || attempt.retakes > 0 ? 0 : undisturbed),
                      clock.steps % 2 == 1,
                      attempt.levels ? attempt.levels->divide(std::min(step.dt, planned.limit.dt)) : Halvings{}});
        if (control_.applies() && !(case_.time.dt && has_warned_of_fields_)) {
            attempt.step_control = control_.after(marcher, clock.steps, {clock.time(), step.end.value()}, planned.order,
                                                  attempt.rates, clock.step_control, warnings);
        }
        if (stands(marcher, attempt, warnings)) {
            enter(std::move(attempt), clock, warnings);
            return true;
        }
        marcher.undo_step();
    }
}

void Stepper::review_march(double end, Warnings& warnings) {
    for (auto term = forcing_.begin(); term != forcing_.end() && case_.time.dt; ++term) {
        review_given_step(case_.time, end, *term, warnings);
    }
}

}  // namespace fluxmarch
