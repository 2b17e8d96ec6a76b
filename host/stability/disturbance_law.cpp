#include "host/stability/disturbance_law.hpp"

namespace fluxmarch {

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
    Expression& source = law.equation.source.expression;
    const Expression& slope = law.equation.source_slope.expression;
    const auto share_of_q = [&](Op bound) {
        return Expression::apply(Op::multiply, {Expression::apply(bound, {slope, 0.0}), Expression::variable(Op::q)});
    };
    if (is_linear(description)) {
        source = slope.is(0) ? 0.0 : share_of_q(Op::min);
        for (BoundaryCondition& condition : law.boundaries) {
            condition.value.expression = 0.0;
        }
        law.initial_data = {};
        for (CaseFormula& field : law.initial) {
            field.expression = 0.0;
        }
    } else if (!law.equation.is_system() && !slope.is(0) && !slope.variables().has(Op::q)) {
        source = Expression::apply(Op::subtract, {source, share_of_q(Op::max)});
    }
    return law;
}

}  // namespace fluxmarch
