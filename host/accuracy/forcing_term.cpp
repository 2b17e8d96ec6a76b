#include "host/accuracy/forcing_term.hpp"

#include <fmt/format.h>

#include "host/formula/factors.hpp"

namespace fluxmarch {
namespace {

// Of the run's length. A jump is located this closely, which is still a thousand roundings of the time.
constexpr double shortest_span = 0x1p-42;

// For a formula whose changes, times `factor`, bound those that they bring about in a scalar field.
double weight_of(const Expression& formula, const Domain& domain, double factor, double range) {
    const Variables used = formula.variables();
    if (range == 0 || used.has(Op::q) || !used.has(Op::t)) {
        return 1;
    }
    constexpr int spans = 64;
    Interval values = formula(spread_point(domain, 0));
    for (int span = 0; span < spans; ++span) {
        Domain part = domain;
        part.time = {domain.time.at(1.0 * span / spans), domain.time.at((span + 1.0) / spans)};
        values = hull(values, bounds_of(formula, part).value);
    }
    const double change = factor * values.width();
    return change < range ? std::max(change / range, 1e-9) : 1;
}

}  // namespace

ForcingTerm::ForcingTerm(const Case& description, const Expression& expression, const Domain& domain, const Role& role,
                         Origin origin)
    : expression_(expression),
      domain_(domain),
      origin_(std::move(origin)),
      tolerance_(description.time.tolerance),
      weight_(role.weight),
      // Bounding a span then costs less than a step.
      most_tiles_(static_cast<int>(clamp<Index>(description.cell_count() / 64, 32, 256))) {
    for (int axis = 0; axis < description.box.dimension; ++axis) {
        cell_widths_[axis] = cell_width(description, axis);
    }
    constexpr int samples = 256;
    std::vector<double> values;
    for (int sample = 0; sample < samples && role.has_offset; ++sample) {
        if (const double value = expression_(spread_point(domain_, sample)); std::isfinite(value)) {
            values.push_back(value);
        }
    }
    std::sort(values.begin(), values.end());
    base_ = values.empty() ? 0 : values[values.size() / 2];
    // The samples may miss a pulse, whose faint tails must still count for nothing.
    mean_size_ = 1e-6 * size_at(time_of_peak(expression_, domain_, base_)) + 1e-10 * std::abs(base_);
    for (int sample = 0; sample < samples; ++sample) {
        mean_size_ += size_at(spread_point(domain_, sample).time) / samples;
    }
    for (const std::shared_ptr<const Data>& data : expression_.all_data()) {
        if (data->is_series()) {
            add_stops(*data, role.has_offset);
        }
    }
    even_dt_ = steps_in({0, 0}).higher_order;
    const Interval all = bounds_of(expression_, domain_).value;
    if (role.accumulates && !depends_on_place(expression_) && all.low < 0 && all.high > 0) {
        strictness_ = std::clamp(3 * share_left_by_cancelling(), 0.01, 1.0);
        known_.clear();
    }
}

// A knot matters if it is off the line by the tolerance, as a share of the series' usual size.
void ForcingTerm::add_stops(const Data& series, bool has_offset) {
    constexpr int samples = 255;
    std::vector<double> values(samples);
    for (int sample = 0; sample < samples; ++sample) {
        values.data()[sample] = series.value({}, spread_point(domain_, sample).time);
    }
    std::sort(values.begin(), values.end());
    const double level = has_offset ? values[samples / 2] : 0;
    // One sample may have met a spike, which must not loosen the test of itself.
    const double size = std::min(std::abs(values[samples / 8] - level), std::abs(values[samples * 7 / 8] - level));
    const std::vector<double> stops = series.stops(tolerance_ * size / 2);
    stops_.insert(stops_.end(), stops.begin(), stops.end());
    std::sort(stops_.begin(), stops_.end());
}

// The range of the term's integral over the integral of its magnitude. Swings cancel, and the steps' errors may not.
double ForcingTerm::share_left_by_cancelling() {
    constexpr int most_steps = 3000;
    Warnings repeated;
    Interval range;
    double integral = 0;
    double gross = 0;
    double time = 0;
    for (int step = 0; step < most_steps && time < domain_.time.high; ++step) {
        StepLimit limit{HUGE_VAL, domain_.time.high};
        restrict(time, Order::higher, limit, repeated);
        const Interval span(time, std::min(time + limit.dt, limit.stop));
        const double part = span.width() * expression_({{}, span.middle()});
        integral += part;
        gross += std::abs(part);
        range = hull(range, integral);
        time = span.high;
    }
    // Beyond these steps a drift goes on, and a swing does not widen.
    const bool drifts = std::abs(integral) > 0.9 * range.width() && range.width() > 0.02 * gross;
    const double share = range.width() / gross * (drifts ? 1 : time / domain_.time.high);
    return std::isfinite(share) ? share : 1;
}

Interval ForcingTerm::times_of(const Span& span) const {
    const auto time = [&](Index number) {
        return domain_.time.high * std::ldexp(static_cast<double>(number), -span.level);
    };
    return {time(span.number), time(span.number + 1)};
}

double ForcingTerm::size_at(double time) const {
    Domain moment = domain_;
    moment.time = time;
    double size = (bounds_of(expression_, moment).value - base_).magnitude();
    size = std::isfinite(size) ? size : std::abs(expression_(spread_point(moment, 0)) - base_);
    return std::isfinite(size) ? size : 0;
}

// The errors of the rectangle and the trapezoid rule in unit time are f' dt/2 and f'' dt^2/12, or f' dt/4 at a kink.
ForcingTerm::Steps ForcingTerm::steps_over(const Domain& tile, double allowed_error) const {
    const Bounds bounds = bounds_of(expression_, tile, {Op::t});
    const auto over = [&](const Interval& derivative) {
        return derivative.is_zero() ? HUGE_VAL : allowed_error / derivative.magnitude();
    };
    Steps steps{0, 0, !bounds.value.is_finite()};
    if (bounds.jump <= allowed_error) {
        steps.first_order = 2 * over(bounds.slope);
        steps.higher_order =
            std::max(std::sqrt(12 * strictness_ * over(bounds.curvature)), 2 * strictness_ * steps.first_order);
        // Weak data are resolved like any other, but Euler's lag behind them does little harm.
        steps.first_order = std::min(steps.first_order / weight_, std::max(steps.first_order, steps.higher_order));
    }
    double cells_across = 1;
    for (int axis = 0; axis < 3; ++axis) {
        if (expression_.variables().has_axis(axis)) {
            cells_across = std::max(tile.place[axis].width() / cell_widths_[axis], cells_across);
        }
    }
    // A front moves by at most a cell, and a span in which nothing much happens is one step.
    const double for_front = 1 / (bounds.front_speed * cells_across);
    const double least = bounds.value.width() <= allowed_error ? tile.time.width() : 0;
    steps.first_order = std::max(std::min(steps.first_order, for_front), least);
    steps.higher_order = std::max(std::min(steps.higher_order, for_front), least);
    return steps;
}

// The tile of the mesh that allows the shortest step is halved, since its bounds may only be wide.
ForcingTerm::Steps ForcingTerm::bound(const Interval& times) const {
    const double allowed_error =
        tolerance_ * (mean_size_ + std::min({size_at(times.low), size_at(times.middle()), size_at(times.high)}));
    Domain whole = domain_;
    whole.time = times;
    std::vector<std::pair<Domain, Steps>> tiles{{whole, steps_over(whole, allowed_error)}};
    const auto strictest = [&](Order order) {
        return std::min_element(tiles.begin(), tiles.end(),
                                [&](const auto& a, const auto& b) { return a.second.of(order) < b.second.of(order); });
    };
    while (static_cast<int>(tiles.size()) < most_tiles_) {
        const auto [tile, steps] = *strictest(Order::higher);
        int widest = -1;
        double most_cells_across = 1;
        for (int axis = 0; axis < 3; ++axis) {
            if (expression_.variables().has_axis(axis) &&
                tile.place[axis].width() > most_cells_across * cell_widths_[axis]) {
                most_cells_across = tile.place[axis].width() / cell_widths_[axis];
                widest = axis;
            }
        }
        if (widest < 0 || std::isinf(steps.higher_order)) {
            break;
        }
        tiles.erase(strictest(Order::higher));
        for (const int which : {0, 1}) {
            Domain half = tile;
            half.place[widest] = tile.place[widest].half(which);
            const Steps own = steps_over(half, allowed_error);
            tiles.push_back({half,
                             {std::max(own.first_order, steps.first_order),
                              std::max(own.higher_order, steps.higher_order), own.has_pole}});
        }
    }
    Steps steps = strictest(Order::higher)->second;
    steps.first_order = strictest(Order::first)->second.first_order;
    return steps;
}

const ForcingTerm::Steps& ForcingTerm::steps_in(const Span& span) {
    constexpr std::size_t most_known = 4096;
    const std::pair key(span.level, span.number);
    if (const auto found = known_.find(key); found != known_.end()) {
        return found->second;
    }
    if (known_.size() == most_known) {
        known_.clear();
    }
    return known_[key] = bound(times_of(span));
}

bool ForcingTerm::has_spike(const Interval& times) const {
    const double around = std::max(size_at(times.at(-200)), size_at(times.at(200)));
    bool stands_out = false;
    for (int sample = 0; sample <= 64; ++sample) {
        stands_out = stands_out || size_at(times.at(sample / 64.0)) > 1e4 * (around + mean_size_);
    }
    return stands_out;
}

// False if the bounds are of no use here.
bool ForcingTerm::cross_jump(const Span& span, double time, StepLimit& limit, Warnings& warnings) {
    const Interval times = times_of(span);
    const auto is_jump = [&](Index later) {
        return steps_in({span.level, span.number + later}).higher_order < times.width() / 4;
    };
    if (is_jump(300) && is_jump(1000) && is_jump(30'000)) {
        warnings.add(origin_,
                     "no step is short enough to follow this formula for sure, so the run may miss some of its "
                     "changes in time. Simplify it, or check the result with a small time.dt");
        return false;
    }
    if (times.low > 0 && !depends_on_place(expression_) && (steps_in(span).has_pole || has_spike(times))) {
        warnings.add(origin_, fmt::format("this formula has a pole or a spike near t = {:.3g}, which is too brief for "
                                          "any step of this run. Widen it, or shorten the run",
                                          times.middle()));
    }
    limit.stop = std::min(limit.stop, times.low > time ? times.low : times.high);
    return true;
}

bool ForcingTerm::descend(const Span& span, double time, Order order, StepLimit& limit, Warnings& warnings) {
    const Interval times = times_of(span);
    const double dt = std::min(limit.dt, limit.stop - time);
    if (times.high <= time || times.low >= std::min(time + limit.dt, limit.stop)) {
        return true;
    }
    const double allowed = steps_in(span).of(order);
    if (allowed >= dt) {
        return true;
    }
    if (times.width() <= 4 * allowed) {
        if (times.low > time + allowed) {
            limit.stop = times.low;
        } else {
            limit.dt = allowed;
        }
        return true;
    }
    if (times.width() <= shortest_span * std::max(domain_.time.high, times.low)) {
        return cross_jump(span, time, limit, warnings);
    }
    return descend(span.half(0), time, order, limit, warnings) && descend(span.half(1), time, order, limit, warnings);
}

void ForcingTerm::restrict(double time, Order order, StepLimit& limit, Warnings& warnings) {
    // A run of so many steps may outlast its estimate, and then goes on into further spans of that length.
    const auto first = static_cast<Index>(time / domain_.time.high);
    limit.dt = std::min(limit.dt, domain_.time.high);
    if (const auto stop = std::upper_bound(stops_.begin(), stops_.end(), time); stop != stops_.end()) {
        limit.stop = std::min(limit.stop, *stop);
    }
    for (Index number = std::max<Index>(first - 1, 0); number <= first + 1; ++number) {
        if (!descend({0, number}, time, order, limit, warnings)) {
            return;
        }
    }
}

bool ForcingTerm::suits_euler(const Span& span, const Interval& step) {
    constexpr int deepest_level = 5;
    const Interval times = times_of(span);
    return times.high <= step.low || times.low >= step.high || steps_in(span).first_order >= step.width() ||
           (span.level < deepest_level && suits_euler(span.half(0), step) && suits_euler(span.half(1), step));
}

bool ForcingTerm::suits_euler(double time, double dt) {
    const auto first = static_cast<Index>(time / domain_.time.high);
    // Round-off must not reach past the end, where a formula may have no value.
    const Interval step(time, time + dt * (1 - 1e-9));
    return suits_euler(Span{0, first}, step) && suits_euler(Span{0, first + 1}, step);
}

std::vector<ForcingTerm> forcing_terms(const Case& description, double horizon,
                                       const std::vector<FieldStatistics>& first) {
    std::vector<ForcingTerm> terms;
    FieldValues typical;
    std::transform(first.begin(), first.end(), typical.items.items,
                   [](const FieldStatistics& field) { return off_round(Interval(field.min, field.max).at(0.71)); });
    const Equation& equation = description.equation;
    const auto range_of = [&](std::size_t field) {
        return equation.info.is_system ? 0 : first[field].max - first[field].min;
    };
    const auto add = [&](const CaseFormula& formula, const Domain& domain, const ForcingTerm::Role& role) {
        for (const std::shared_ptr<const Data>& data : formula.expression.all_data()) {
            if (const std::shared_ptr<const Data> stand_in = data->stand_in()) {
                terms.emplace_back(description, Expression::of_data(stand_in), domain, role,
                                   description.origin_of(formula));
            }
        }
        Expression expression = with_typical_data(formula.expression, true);
        for (int axis = 0; axis < 3; ++axis) {
            if (domain.place[axis].width() == 0) {
                expression = expression.substituted(static_cast<Op>(axis), domain.place[axis].low);
            }
        }
        for (const Expression& factor : time_factors(expression, typical)) {
            terms.emplace_back(description, factor, domain, role, description.origin_of(formula));
        }
    };
    const Domain whole = whole_domain(description, horizon);
    for (const CaseFormula& coefficient :
         {equation.given_velocity()[0], equation.given_velocity()[1], equation.given_velocity()[2], equation.density}) {
        add(coefficient, whole, {false});
    }
    add(equation.stream_function.value_or(CaseFormula{}), whole, {});
    for (const CaseFormula& entry : equation.diffusivity_tensor) {
        add(entry, whole, {false});
    }
    for (std::size_t field = 0; field < first.size(); ++field) {
        add(equation.diffusivity_tensor.empty() ? equation.diffusivities[field] : CaseFormula{}, whole, {false});
        const CaseFormula& source = equation.sources[field];
        const Expression rate = Expression::apply(Op::divide, {source.expression, equation.density.expression});
        add(source, whole, {true, weight_of(rate, whole, horizon, range_of(field)), true});
    }
    for (std::size_t patch = 0; patch < description.boundaries.size(); ++patch) {
        for (const Domain& faces : boundary_domains(description, patch, horizon)) {
            for (std::size_t field = 0; field < first.size(); ++field) {
                const auto& [kind, value, coefficient] = description.boundaries[patch].fields[field];
                add(coefficient, faces, {false});
                add(value, faces,
                    {true, kind == BoundaryKind::dirichlet ? weight_of(value.expression, faces, 1, range_of(field)) : 1,
                     !equation.has_velocity() && (kind == BoundaryKind::flux || kind == BoundaryKind::neumann)});
            }
        }
    }
    return terms;
}

}  // namespace fluxmarch
