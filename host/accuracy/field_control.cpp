#include "host/accuracy/field_control.hpp"

#include <utility>

#include <fmt/format.h>

#include "host/accuracy/feedback.hpp"
#include "host/case/host_law.hpp"

namespace fluxmarch {
namespace {

// Of the run. A field that slides along a jump in its source takes at most so many steps.
constexpr double most_rough_steps = 1e6;
// Errors in a growing field add up over its e-foldings, but it cannot grow for ever.
constexpr double most_foldings = 50;

// Four sizes to an octave, so that round-off does not give two back ends different steps.
double on_ladder(double dt) { return std::isnormal(dt) ? std::exp2(std::floor(4 * std::log2(dt)) / 4) : dt; }

void shorten(StepControlState& step_control, double first_order_dt, double higher_order_dt) {
    step_control.higher_order_dt = std::min(step_control.higher_order_dt, higher_order_dt);
    step_control.first_order_dt = std::min({step_control.first_order_dt, first_order_dt, higher_order_dt});
}

// With z the growth rate times dt, each e-folding leaves an error of z/2 after Euler's steps, and else of z^2/6.
void allow_for_growth(double rate, double horizon, double tolerance, StepControlState& step_control) {
    const double foldings = std::clamp(rate * horizon, 1.0, most_foldings);
    shorten(step_control, rate * horizon > 1 ? 2 * tolerance / foldings / rate : HUGE_VAL,
            std::sqrt(6 * tolerance / foldings) / rate);
}

// A source that could make a field grow does no harm while the field rests.
bool is_growing(double rate, double activity, double earlier_activity, double dt) {
    return activity > 1e-3 * rate || activity > earlier_activity * (1 + 0.1 * rate * dt);
}

}  // namespace

struct FieldControl::Step {
    Order order;
    double dt;
    Rates rates;
    std::vector<FieldChange> changes;
    // The states that it began from, and all that it passed through.
    Domain start;
    Domain swept;
    double earlier_activity;
    // No cell's source is stiffer than this.
    double largest_rate;
};

struct FieldControl::Motion {
    // The largest in any cell, beyond round-off.
    double change;
    // Over the whole run.
    double range;
    double magnitude;

    // What its errors are measured against. What decays towards zero keeps its digits down to a share of its range.
    double size(double least_share) const { return std::clamp(magnitude, least_share * range, range); }
};

void StepControlState::begin(const std::vector<FieldStatistics>& fields) {
    for (std::size_t field = present.size(); field < fields.size(); ++field) {
        present.emplace_back(fields[field].min, fields[field].max);
        seen.push_back(present.back());
    }
}

FieldControl::FieldControl(const Case& description, double epsilon, double horizon)
    : case_(description),
      // A given step is only reviewed, and passes unless it is far off.
      tolerance_(description.time.tolerance * (description.time.dt ? 10 : 1)),
      stretch_(integrator_of(description.time.integrator).order > 2 ? 2 : 1),
      epsilon_(epsilon),
      horizon_(horizon),
      domain_(whole_domain(description)),
      is_linear_(!description.equation.info.is_system),
      diffusivity_varies_(description.time.controls_error() &&
                          variables_of(description.equation.diffusivities).has(Op::q)) {
    for (int axis = 0; axis < description.box.dimension && !description.mesh; ++axis) {
        // A formula may be infinite on an axis of symmetry, where no cell evaluates it.
        const Interval margin(description.box.width(axis, 0),
                              description.box.width(axis, description.box.cells[axis] - 1));
        domain_.place[axis] = {domain_.place[axis].low + margin.low / 10, domain_.place[axis].high - margin.high / 10};
    }
    const Equation& equation = description.equation;
    Domain any_state = whole_domain(description, HUGE_VAL);
    any_state.set_fields(Interval::whole());
    for (int field = 0; field < equation.field_count() && description.time.controls_error(); ++field) {
        const Expression& source = equation.sources.data()[field].expression;
        const bool reacts = source.variables().has(Op::q);
        if (reacts || !source.is(0)) {
            (reacts ? reactions_ : feeds_).emplace_back(description, field, field);
        }
        // A law with a velocity is judged by the slopes among fields of one kind.
        for (int other = 0; other < equation.field_count() && !equation.has_velocity(); ++other) {
            if (other != field && source.uses_field(other)) {
                couplings_.emplace_back(description, field, other);
            }
        }
        const Bounds bounds = bounds_of(source, any_state, {Op::q, field});
        is_linear_ = is_linear_ && couplings_.empty() && bounds.curvature.is_zero() && bounds.jump == 0;
    }
}

// Sets the steps that are accurate for any field. False if only a look at the field can tell of some.
bool FieldControl::limit_unseen(const Interval& times, const Rates& rates, StepControlState& step_control) {
    // A step that diffusion limits is short beside any change that the diffusivity could miss, unless it is the
    // diffusion of another species.
    const bool is_diffusive = times.width() * rates.diffusive >= 0.1 && !case_.equation.has_species();
    if ((diffusivity_varies_ && !is_diffusive) || (!reactions_.empty() && !is_linear_)) {
        return false;
    }
    Domain states = domain_;
    states.time = times;
    for (Reaction& reaction : reactions_) {
        const ReactionBounds& bounds = reaction.around(states, 0, horizon_);
        shorten(step_control, 2 * tolerance_ / bounds.stiffness,
                stretch_ * std::sqrt(2 * tolerance_) / bounds.stiffness);
        allow_for_growth(bounds.growth, horizon_, tolerance_, step_control);
    }
    return true;
}

FieldControl::Motion FieldControl::motion_of(int field, const Step& step, const StepControlState& step_control) const {
    Motion motion{step.changes.data()[field].largest, 0, 0};
    for (int other = 0; other < static_cast<int>(step_control.seen.size()); ++other) {
        if (case_.equation.are_of_one_kind(field, other, case_.box.dimension)) {
            motion.range = std::max(motion.range, step_control.seen.data()[other].width());
            motion.magnitude = std::max(motion.magnitude, step.swept.q[other].magnitude());
        }
    }
    double size = motion.magnitude;
    if (const Equation& equation = case_.equation; equation.info.has_primitive_form) {
        Arguments lowest;
        FieldValues highest;
        for (int other = 0; other < equation.field_count(); ++other) {
            lowest.q.items[other] = step_control.present.data()[other].low;
            highest.items[other] = step_control.present.data()[other].high;
        }
        motion.change /= equation.capacities.data()[field](lowest);
        if (equation.is_velocity(field, case_.box.dimension)) {
            size += wave_speed_at_rest(equation, case_.box.dimension, highest);
        }
    }
    motion.change = std::max(motion.change - 4 * epsilon_ * size, 0.0);
    motion.range = std::max(motion.range, 1e-12 * size);
    return motion;
}

// Euler's step differs from ssprk2's by dt^2 * stiffness * speed / 2, which bounds the error of the second. Euler's own
// errors add up to dt * speed / 2, once the source has had time to act on them.
void FieldControl::allow_for(const ReactionBounds& bounds, const Motion& motion, const Step& step,
                             StepControlState& step_control) const {
    const double speed = std::min(motion.change / step.dt, bounds.speed);
    if (speed > 0 && bounds.stiffness > 0) {
        // A field keeps its digits for long if it may grow again.
        const double least_share = variables_of(case_.equation.source_slopes).has(Op::t) ? 1e-20 : 1e-6;
        const double range = bounds.is_smooth ? motion.size(least_share) : motion.range;
        const double time_to_change = std::max(range / speed, std::min(horizon_, 1 / bounds.stiffness));
        shorten(step_control, 2 * tolerance_ * time_to_change / std::min(bounds.stiffness * horizon_, 1.0),
                stretch_ * std::sqrt(2 * tolerance_ * time_to_change / bounds.stiffness));
    }
    const double activity = motion.change / step.dt / motion.range;
    if (speed > 0 && bounds.growth > 0 && is_growing(bounds.growth, activity, step.earlier_activity, step.dt)) {
        allow_for_growth(bounds.growth, horizon_, tolerance_, step_control);
    }
    if (!bounds.is_smooth || (step.order == Order::higher && bounds.stiffness > 1.5 * step.rates.total)) {
        // Stages on both sides of a steep part that no cell is on may cancel, so a field that stands still proves
        // nothing.
        shorten(step_control, HUGE_VAL, 1 / bounds.stiffness);
    }
    step_control.activity = std::max(step_control.activity, speed > 0 ? activity : 0);
}

// Gives the bounds that it went by.
ReactionBounds FieldControl::judge(Reaction& reaction, const Step& step, StepControlState& step_control,
                                   Warnings& warnings) const {
    const int field = reaction.field();
    const Motion motion = motion_of(field, step, step_control);
    const double chord = tolerance_ * motion.range;
    const Origin& origin = case_.origin_of(case_.equation.sources.data()[field]);

    // A stage may reach further than the step ends.
    Domain reached = step.swept;
    for (const double end : {step.start.q[field].low, step.start.q[field].high}) {
        Domain at_end = step.start;
        at_end.q[field] = end;
        if (const Interval rate = reaction.rate(at_end); rate.is_finite()) {
            reached.q[field] = hull(reached.q[field], end + step.dt * rate);
        }
    }
    if (const ReactionBounds& wide = reaction.around(reached, chord, horizon_); wide.is_finite() && wide.is_smooth) {
        StepControlState trial = step_control;
        allow_for(wide, motion, step, trial);
        if (trial.longest(step.order) >= 2 * step.dt) {
            step_control = std::move(trial);
            return wide;
        }
    }
    ReactionBounds bounds = reaction.over(reached, chord, step.largest_rate);
    if (!bounds.is_finite()) {
        const bool meets_pole = reaction.over(step.start, chord, step.largest_rate).is_finite();
        if (meets_pole && (motion.change > 1e-12 * motion.range || step.dt * step.rates.total > 1e-9)) {
            shorten(step_control, HUGE_VAL, step.dt / 4);
            return {};
        }
        if (meets_pole) {
            warnings.add(origin, fmt::format("{} has reached a value at which this formula may be infinite, "
                                             "and no step can resolve that. Keep the formula finite there",
                                             case_.fields.data()[field]));
        }
        bounds = {HUGE_VAL, step.largest_rate, 0, true};
    }
    if (!bounds.is_smooth && bounds.stiffness * horizon_ > most_rough_steps) {
        bounds.stiffness = most_rough_steps / horizon_;
        if (++step_control.rough_steps == 1000) {
            warnings.add(origin,
                         "this jumps too far for the steps to keep to time.tolerance. Smooth the "
                         "jump, as with tanh, or shorten the run");
        }
    }
    allow_for(bounds, motion, step, step_control);
    return bounds;
}

// A field g that changes at some speed makes the rate of a field f change at slope * speed, which Euler's step misses.
// That error is set against f's range, or against what f is about to gain if it starts from nothing.
void FieldControl::allow_for_coupling(const std::vector<ReactionBounds>& own, const std::vector<ReactionBounds>& cross,
                                      const Step& step, StepControlState& step_control) const {
    std::vector<Motion> motions;
    std::vector<double> speeds;
    SlopeMatrix slopes(own.size(), std::vector<double>(own.size()));
    double activity = 0;
    for (std::size_t field = 0; field < own.size(); ++field) {
        const Motion& motion = motions.emplace_back(motion_of(static_cast<int>(field), step, step_control));
        speeds.push_back(std::min(motion.change / step.dt, own[field].speed));
        activity = std::max(activity, speeds.back() > 0 ? speeds.back() / motion.range : 0);
        slopes[field][field] = own[field].highest_slope;
    }
    for (std::size_t pair = 0; pair < cross.size(); ++pair) {
        const auto f = static_cast<std::size_t>(couplings_[pair].field());
        const auto g = static_cast<std::size_t>(couplings_[pair].along());
        slopes[f][g] = cross[pair].is_smooth ? cross[pair].stiffness : 0;
        const double acceleration = cross[pair].stiffness * speeds[g];
        if (!(acceleration > 0)) {
            continue;
        }
        const double duration =
            std::min({horizon_, 1 / own[f].stiffness, std::max(motions[g].range / speeds[g], 1 / own[g].stiffness)});
        const double size = std::max(motions[f].size(1e-6), std::max(speeds[f], acceleration * step.dt) * duration);
        const double dt_squared = 2 * tolerance_ * size / acceleration;
        const double least = cross[pair].is_smooth ? 0 : horizon_ / most_rough_steps;
        shorten(step_control, std::max(dt_squared / duration, least),
                std::max(stretch_ * std::sqrt(dt_squared), least));
        if (cross[pair].jump > 0) {
            // A step across a switch may be wrong by all that the switch adds in that step.
            shorten(step_control, HUGE_VAL, std::max(tolerance_ * motions[f].range / cross[pair].jump, least));
        }
    }
    const double growth = feedback_rate(slopes, 0.01 / horizon_);
    if (growth > 0 && is_growing(growth, activity, step.earlier_activity, step.dt)) {
        allow_for_growth(growth, horizon_, tolerance_, step_control);
    }
    step_control.activity = std::max(step_control.activity, activity);
}

void FieldControl::judge_sources(const Step& step, StepControlState& step_control, Warnings& warnings) {
    std::vector<ReactionBounds> own(step.changes.size());
    for (const Reaction& feed : feeds_) {
        own.data()[feed.field()].speed = feed.rate(step.swept).magnitude();
    }
    for (Reaction& reaction : reactions_) {
        own.data()[reaction.field()] = judge(reaction, step, step_control, warnings);
    }
    std::vector<ReactionBounds> rows = own;
    std::vector<ReactionBounds> cross;
    for (const Reaction& coupling : couplings_) {
        const double chord = tolerance_ * motion_of(coupling.along(), step, step_control).range;
        ReactionBounds& bounds = cross.emplace_back(coupling.over(step.swept, chord, step.largest_rate));
        bounds = bounds.is_finite() ? bounds : ReactionBounds{HUGE_VAL, step.largest_rate};
        ReactionBounds& row = rows.data()[coupling.field()];
        row.stiffness += bounds.stiffness;
        row.is_smooth = row.is_smooth && bounds.is_smooth;
    }
    if (!cross.empty()) {
        allow_for_coupling(own, cross, step, step_control);
    }
    if (!case_.equation.info.is_system &&
        !std::all_of(rows.begin(), rows.end(), std::mem_fn(&ReactionBounds::is_smooth))) {
        step_control.chord_stiffness = 0;
        for (const ReactionBounds& row : rows) {
            step_control.chord_stiffness = std::max(step_control.chord_stiffness, row.stiffness);
        }
    }
}

// The rates at both ends of a step may be small, and the diffusivity large at the values in between.
void FieldControl::judge_diffusivity(const Expression& diffusivity, const Step& step,
                                     StepControlState& step_control) const {
    const Expression over_density = Expression::apply(Op::divide, {diffusivity, case_.equation.density.expression});
    double per_area = 0;
    for (int axis = 0; axis < case_.box.dimension; ++axis) {
        per_area += 2 / std::pow(cell_width(case_, axis), 2);
    }
    for (int field = 0; field < static_cast<int>(step_control.seen.size()); ++field) {
        if (!diffusivity.uses_field(field)) {
            continue;
        }
        const Bounds bounds = bounds_of(over_density, step.swept, {Op::q, field});
        const Motion motion = motion_of(field, step, step_control);
        if (!std::isfinite(bounds.value.high) || bounds.value.high <= 0) {
            continue;
        }
        // Either the step is about stable at the largest diffusivity, or it is one of many across its changes.
        const double steepness = bounds.jump > 0 ? HUGE_VAL : bounds.slope.magnitude() / bounds.value.high;
        const double small_change = std::max(0.1 / steepness, 10 * tolerance_ * motion.range);
        shorten(step_control, HUGE_VAL,
                std::max(2 / (bounds.value.high * per_area), step.dt * small_change / motion.change));
    }
}

StepControlState FieldControl::after(Marcher& marcher, Index number, const Interval& times, Order order,
                                     const Rates& rates, StepControlState step_control, Warnings& warnings) {
    const double earlier_activity = std::exchange(step_control.activity, 0);
    step_control.first_order_dt = step_control.higher_order_dt = step_control.chord_stiffness = HUGE_VAL;
    if (StepControlState unseen; times.width() == 0 || limit_unseen(times, rates, unseen)) {
        // Now and then a look at the field may show that Euler's cheaper step would do.
        const bool tries_euler = case_.time.may_raise_order && number % 16 == 0;
        if (times.width() <= unseen.longest(tries_euler ? Order::first : order)) {
            step_control.first_order_dt = order == Order::first ? HUGE_VAL : unseen.first_order_dt;
            return step_control;
        }
    }
    Step step{order, times.width(), rates, marcher.changes(), domain_, domain_, earlier_activity, rates.total};
    step.start.time = step.swept.time = times;
    for (std::size_t field = 0; field < step.changes.size(); ++field) {
        const FieldChange& change = step.changes[field];
        if (!std::isfinite(change.largest + change.max - change.min)) {
            shorten(step_control, HUGE_VAL, step.dt / 10);
            return step_control;
        }
        step.start.q.items[field] = std::exchange(step_control.present[field], {change.min, change.max});
        step.swept.q.items[field] = hull(step.start.q.items[field], step_control.present[field]);
        step_control.seen[field] = hull(step_control.seen[field], step_control.present[field]);
    }
    // A slope that another field sets may be 0 when the step begins.
    if (const double after = couplings_.empty() ? 0 : marcher.rates().total; std::isfinite(after)) {
        step.largest_rate = std::max(step.largest_rate, after);
    }
    judge_sources(step, step_control, warnings);
    for (const CaseFormula& diffusivity : case_.equation.diffusivities) {
        if (diffusivity_varies_) {
            judge_diffusivity(diffusivity.expression, step, step_control);
        }
    }
    step_control.first_order_dt = on_ladder(step_control.first_order_dt);
    step_control.higher_order_dt = on_ladder(step_control.higher_order_dt);
    return step_control;
}

}  // namespace fluxmarch
