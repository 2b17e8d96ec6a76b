#include "host/accuracy/reaction.hpp"

namespace fluxmarch {
namespace {

// A gas's sources are those of its mass, momentum and energy.
Expression rate_of(const Case& description, int field) {
    const Equation& equation = description.equation;
    const Expression source = equation.source_of_each_field().data()[field].expression;
    if (equation.kind != EquationKind::gas) {
        return Expression::apply(Op::divide, {source, equation.density.expression});
    }
    if (is_velocity(description, field)) {
        return source.is(0) ? source : Expression::apply(Op::divide, {source, Expression::variable(Op::q)});
    }
    return Expression::apply(Op::multiply, {field == 0 ? 1 : equation.gamma - 1, source});
}

double power_of_two_under(double value) { return value > 0 ? std::exp2(std::floor(std::log2(value))) : 0; }

Interval rounded_out(const Interval& range, double unit) {
    return unit > 0 ? Interval(std::floor(range.low / unit) * unit, std::ceil(range.high / unit) * unit) : range;
}

}  // namespace

bool is_velocity(const Case& description, int field) {
    const int first = description.equation.kind == EquationKind::gas ? 1 : 0;
    return description.equation.is_system() && field >= first && field < first + description.box.dimension;
}

Reaction::Reaction(const Case& description, int field)
    : field_(field),
      rate_(rate_of(description, field)),
      has_other_variables_(depends_on_place(rate_) || description.equation.is_system()) {
    for (int other = 0; other < static_cast<int>(description.fields.size()); ++other) {
        if (other != field && is_velocity(description, field) && is_velocity(description, other)) {
            partners_.push_back(other);
        }
    }
}

ReactionBounds Reaction::over_piece(const Domain& states, double chord) const {
    const Bounds own = bounds_of(rate_, states, {Op::q, field_});
    const auto over_chord = [&](double change) { return change > 0 ? change / chord : 0; };
    const double tangent = own.slope.magnitude();
    const double stiffness = std::min(tangent + over_chord(own.jump), over_chord(own.value.width()));
    // Over a piece that is shorter than the chord, a smooth source would seem flatter than it is.
    const double round_off = 1e-12 * (own.value.magnitude() + tangent * states.q[field_].magnitude());
    const bool is_smooth = own.jump == 0 && std::isfinite(tangent) &&
                           tangent * std::min(states.q[field_].width(), chord) <= 4 * own.value.width() + round_off;
    ReactionBounds bounds{own.value.magnitude(), is_smooth ? tangent : stiffness,
                          is_smooth ? std::max(own.slope.high, 0.0) : 0, is_smooth};
    for (const int partner : partners_) {
        // A rotation keeps its errors, as growth does.
        const double coupling = bounds_of(rate_, states, {Op::q, partner}).slope.magnitude();
        bounds.stiffness += coupling;
        bounds.growth += coupling;
    }
    return bounds;
}

// The stiffest piece of the field's range is halved, since its bounds may only be wide.
ReactionBounds Reaction::refined(const Domain& states, double chord) const {
    constexpr std::size_t usual_pieces = 8;
    constexpr std::size_t most_pieces = 64;
    std::vector<std::pair<Interval, ReactionBounds>> pieces{{states.q[field_], over_piece(states, chord)}};
    for (Domain half = states; pieces.size() < most_pieces;) {
        const auto stiffest = std::max_element(pieces.begin(), pieces.end(), [](const auto& a, const auto& b) {
            return a.second.stiffness < b.second.stiffness;
        });
        const auto [range, bounds] = *stiffest;
        if (range.width() == 0 || (bounds.is_finite() && (range.width() <= 2 * chord ||
                                                          (bounds.is_smooth && pieces.size() >= usual_pieces)))) {
            break;
        }
        pieces.erase(stiffest);
        for (const int which : {0, 1}) {
            half.q[field_] = range.half(which);
            pieces.emplace_back(range.half(which), over_piece(half, chord));
        }
    }
    ReactionBounds all;
    for (const auto& [range, bounds] : pieces) {
        all = {std::max(all.speed, bounds.speed), std::max(all.stiffness, bounds.stiffness),
               std::max(all.growth, bounds.growth), all.is_smooth && bounds.is_smooth};
    }
    return all;
}

ReactionBounds Reaction::over(const Domain& states, double chord, double largest_rate) const {
    ReactionBounds bounds = refined(states, chord);
    if (!has_other_variables_ || !bounds.is_finite() || !bounds.is_smooth) {
        return bounds;
    }
    // No cell may be as stiff as the stiffest mix of places and other fields, and the marcher has measured the cells.
    double at_points = 0;
    for (const double value : {states.q[field_].low, states.q[field_].high}) {
        Domain end = states;
        end.q[field_] = value;
        at_points = std::max(at_points, over_piece(end, chord).stiffness);
    }
    const double share = at_points > largest_rate ? largest_rate / at_points : 1;
    return {share * bounds.speed, share * bounds.stiffness, share * bounds.growth, true};
}

const ReactionBounds& Reaction::around(const Domain& states, double chord, double horizon) {
    Domain wide = states;
    wide.time = rate_.variables().has(Op::t) ? rounded_out(states.time, horizon / 64) : 0;
    std::vector<double> range{power_of_two_under(chord), wide.time.low, wide.time.high};
    for (Interval& values : wide.q.items) {
        values = rounded_out(values, power_of_two_under(std::max(values.width() / 16, 8 * chord)));
        range.insert(range.end(), {values.low, values.high});
    }
    if (range != known_range_) {
        known_ = refined(wide, range.front());
        known_range_ = std::move(range);
    }
    return known_;
}

}  // namespace fluxmarch
