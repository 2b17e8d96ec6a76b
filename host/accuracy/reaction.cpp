#include "host/accuracy/reaction.hpp"

namespace fluxmarch {
namespace {

// A source adds to the conserved variable.
Expression rate_of(const Equation& equation, int field) {
    const Expression& source = equation.sources.data()[field].expression;
    const Expression& capacity = equation.capacities.data()[field];
    return Expression::apply(Op::divide, {source, capacity.is(1) ? equation.density.expression : capacity});
}

double power_of_two_under(double value) { return value > 0 ? std::exp2(std::floor(std::log2(value))) : 0; }

Interval rounded_out(const Interval& range, double unit) {
    return unit > 0 ? Interval(std::floor(range.low / unit) * unit, std::ceil(range.high / unit) * unit) : range;
}

}  // namespace

Reaction::Reaction(const Case& description, int field, int along)
    : field_(field),
      along_(along),
      field_count_(description.equation.field_count()),
      rate_(rate_of(description.equation, field)),
      has_other_variables_(depends_on_place(rate_) || description.equation.info.is_system ||
                           rate_.uses_fields_besides(along)) {
    if (along != field) {
        const Bounds anywhere = bounds_of(rate_, Domain::whole(), {Op::q, along});
        needs_pieces_ = !anywhere.curvature.is_zero() || anywhere.jump > 0;
    }
    for (int other = 0; other < field_count_; ++other) {
        if (other != field && description.equation.are_of_one_kind(field, other, description.box.dimension)) {
            partners_.push_back(other);
        }
    }
}

ReactionBounds Reaction::over_piece(const Domain& states, double chord) const {
    const Bounds own = bounds_of(rate_, states, {Op::q, along_});
    const auto over_chord = [&](double change) { return change > 0 ? change / chord : 0; };
    const double tangent = own.slope.magnitude();
    const double stiffness = std::min(tangent + over_chord(own.jump), over_chord(own.value.width()));
    // Over a piece that is shorter than the chord, a smooth source would seem flatter than it is.
    const double round_off = 1e-12 * (own.value.magnitude() + tangent * states.q[along_].magnitude());
    const bool is_smooth = own.jump == 0 && std::isfinite(tangent) &&
                           tangent * std::min(states.q[along_].width(), chord) <= 4 * own.value.width() + round_off;
    ReactionBounds bounds{own.value.magnitude(),
                          is_smooth ? tangent : stiffness,
                          is_smooth ? std::max(own.slope.high, 0.0) : 0,
                          is_smooth,
                          is_smooth ? own.slope.high : 0,
                          own.jump};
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
    std::vector<std::pair<Interval, ReactionBounds>> pieces{{states.q[along_], over_piece(states, chord)}};
    for (Domain half = states; needs_pieces_ && pieces.size() < most_pieces;) {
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
            half.q[along_] = range.half(which);
            pieces.emplace_back(range.half(which), over_piece(half, chord));
        }
    }
    ReactionBounds all;
    all.highest_slope = -HUGE_VAL;
    for (const auto& [range, bounds] : pieces) {
        all = {std::max(all.speed, bounds.speed),
               std::max(all.stiffness, bounds.stiffness),
               std::max(all.growth, bounds.growth),
               all.is_smooth && bounds.is_smooth,
               std::max(all.highest_slope, bounds.highest_slope),
               std::max(all.jump, bounds.jump)};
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
    for (const double value : {states.q[along_].low, states.q[along_].high}) {
        Domain end = states;
        end.q[along_] = value;
        at_points = std::max(at_points, over_piece(end, chord).stiffness);
    }
    const double share = at_points > largest_rate ? largest_rate / at_points : 1;
    return {share * bounds.speed, share * bounds.stiffness, share * bounds.growth, true, share * bounds.highest_slope};
}

const ReactionBounds& Reaction::around(const Domain& states, double chord, double horizon) {
    Domain wide = states;
    wide.time = rate_.variables().has(Op::t) ? rounded_out(states.time, horizon / 64) : 0;
    std::vector<double> range{power_of_two_under(chord), wide.time.low, wide.time.high};
    for (int field = 0; field < field_count_; ++field) {
        if (field != along_ && !rate_.uses_field(field)) {
            continue;
        }
        Interval& values = wide.q[field];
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
