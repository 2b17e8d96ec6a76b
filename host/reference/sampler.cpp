#include "host/reference/sampler.hpp"

namespace fluxmarch::reference {
namespace {

// The outer nodes' distance from the centre of a line of length 1, and their weight.
std::pair<double, double> outer_nodes(Quadrature rule) {
    return rule == Quadrature::gauss ? std::pair(std::sqrt(0.15), 5.0 / 18)
                                     : std::pair(0.5, rule == Quadrature::simpson ? 1.0 / 6 : 0.5);
}

}  // namespace

double Sampler::mean_from(int axis, const Expression& expression, const Region& region, Arguments at) const {
    if (axis == 3) {
        return expression(at);
    }
    const auto value_at = [&](double offset) {
        at.place[axis] = box_.coordinate(axis, region.centre[axis] + offset);
        return mean_from(axis + 1, expression, region, at);
    };
    const double middle = value_at(0);
    if (!region.extends[axis] || !expression.variables().has_axis(axis) || rule_ == Quadrature::midpoint) {
        return middle;
    }
    const auto [offset, weight] = outer_nodes(rule_);
    return middle + weight * ((value_at(-offset) - middle) + (value_at(offset) - middle));
}

double Sampler::unchecked_mean(const Expression& expression, const Region& region, double time,
                               const FieldValues& q) const {
    return expression.is_constant() ? expression.value() : mean_from(0, expression, region, {{}, time, q});
}

double Sampler::mean(const CaseFormula& formula, const Region& region, double time, const FieldValues& q) {
    return checked(formula, unchecked_mean(formula.expression, region, time, q), box_.point(region.centre), time);
}

double Sampler::unchecked_mean(const Expression& expression, const Nodes& nodes, double time, const FieldValues& q) {
    const double first = expression({nodes.front().first, time, q});
    double sum = 0;
    double measure = 0;
    for (const auto& [place, weight] : nodes) {
        sum += weight * (expression({place, time, q}) - first);
        measure += weight;
    }
    return measure != 0 ? first + sum / measure : first;
}

double Sampler::mean(const CaseFormula& formula, const Nodes& nodes, double time, const FieldValues& q) {
    return checked(formula, unchecked_mean(formula.expression, nodes, time, q), nodes.front().first, time);
}

double Sampler::checked(const CaseFormula& formula, double value, const Point& place, double time) {
    const bool lacks_sign =
        (formula.sign == Sign::positive && value <= 0) || (formula.sign == Sign::not_negative && value < 0);
    if (std::isfinite(value) && !lacks_sign) {
        return value;
    }
    // Once the march is under way, a bad q is not the formula's fault.
    if (has_begun_ && formula.expression.variables().has(Op::q)) {
        return std::isfinite(value) ? 0 : value;
    }
    if (!fault_) {
        fault_ = {formula.id, std::isfinite(value), place, time};
    }
    return value;
}

}  // namespace fluxmarch::reference
