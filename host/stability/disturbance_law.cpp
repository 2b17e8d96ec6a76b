#include "host/stability/disturbance_law.hpp"

#include "host/formula/derivative.hpp"

namespace fluxmarch {
namespace {

Expression times_field(const Expression& slope, int field) {
    return Expression::apply(Op::multiply, {slope, Expression::variable(Op::q, field)});
}

Expression source_of_disturbance(const Case& description, int field) {
    const Equation& equation = description.equation;
    const Expression& source = equation.sources.data()[field].expression;
    const Expression slope = derivative(source, Op::q, field);
    const auto own_part = [&](Op bound) { return times_field(Expression::apply(bound, {slope, 0.0}), field); };
    if (!is_linear(description)) {
        const bool is_linear_in_field = !slope.is(0) && !slope.variables().has(Op::q);
        return is_linear_in_field ? Expression::apply(Op::subtract, {source, own_part(Op::max)}) : source;
    }
    Expression sum = slope.is(0) ? 0.0 : own_part(Op::min);
    for (int other = 0; other < equation.field_count(); ++other) {
        if (other != field && source.uses_field(other)) {
            sum = Expression::apply(Op::add, {sum, times_field(derivative(source, Op::q, other), other)});
        }
    }
    return sum;
}

}  // namespace

bool has_limiter(const Case& description) {
    const Scheme& scheme = description.scheme;
    const bool is_unlimited_muscl = scheme.convection == ConvectionKind::muscl && !is_bounded(scheme) &&
                                    scheme.gradient_limiter != GradientLimiter::venkatakrishnan;
    return scheme.limits_skew || (description.equation.convects() && uses_slopes(scheme) && !is_unlimited_muscl);
}

bool is_linear(const Case& description) {
    return !description.equation.is_nonlinear() && description.scheme.convection != ConvectionKind::weno5 &&
           !has_limiter(description);
}

Case law_of_disturbance(const Case& description) {
    Case law = description;
    for (int field = 0; field < law.equation.field_count() && !law.equation.info.is_system; ++field) {
        CaseFormula& source = law.equation.sources.data()[field];
        source.expression = source_of_disturbance(description, field);
        // Fields that shared a source no longer do.
        law.formula_origins.push_back(description.origin_of(source));
        source.id = static_cast<int>(law.formula_origins.size()) - 1;
    }
    if (is_linear(description)) {
        for (BoundaryCondition& condition : law.boundaries) {
            for (FieldBoundary& field : condition.fields) {
                field.value.expression = 0.0;
            }
        }
        law.initial_data.clear();
        for (CaseFormula& field : law.initial) {
            field.expression = 0.0;
        }
    }
    return law;
}

}  // namespace fluxmarch
