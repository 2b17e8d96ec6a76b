#include <algorithm>

#include "host/case/coefficients.hpp"
#include "host/input/table_readers.hpp"

namespace fluxmarch {
namespace {

void refuse_formulas_of_time(const Case& description) {
    std::vector<CaseFormula> formulas;
    for_each_coefficient(description, [&](const CaseFormula& formula) { formulas.push_back(formula); });
    formulas.insert(formulas.end(), description.exact.begin(), description.exact.end());
    for (const CaseFormula& formula : formulas) {
        if (formula.expression.variables().has(Op::t)) {
            throw InputError(
                description.formula_origins[static_cast<std::size_t>(formula.id)],
                "this depends on t, and a steady case has no time. Take t out, or write [time] in place of [steady]");
        }
    }
}

// Whether the conditions alone show that the level of q is free. `direct` finds further cases in its matrix.
bool floats(const Case& description) {
    const auto has = [&](std::initializer_list<BoundaryKind> kinds) {
        return std::any_of(
            description.boundaries.begin(), description.boundaries.end(), [&](const BoundaryCondition& condition) {
                const bool is_shut = condition.kind == BoundaryKind::robin && condition.coefficient.expression.is(0);
                return std::count(kinds.begin(), kinds.end(), is_shut ? BoundaryKind::neumann : condition.kind) > 0;
            });
    };
    const Equation& equation = description.equation;
    if (equation.source.expression.variables().has(Op::q) || has({BoundaryKind::dirichlet, BoundaryKind::robin}) ||
        (equation.convects() && has({BoundaryKind::outflow_with_value}))) {
        return false;
    }
    const bool is_closed = !equation.convects() || !has({BoundaryKind::neumann, BoundaryKind::outflow});
    const bool keeps_constants = (equation.stream_function || equation.flow_variables().none()) &&
                                 equation.density.expression.is_constant() &&
                                 !has({BoundaryKind::flux, BoundaryKind::symmetry});
    return is_closed || keeps_constants;
}

}  // namespace

void read_steady(const Value& table, const Reading& reading) {
    Section section = reading.section(table, {"method", "tolerance", "max_steps"});
    Case& result = reading.result;
    SteadySettings& steady = result.steady.emplace();
    steady.origin = section.origin();
    if (result.equation.is_system()) {
        throw InputError(steady.origin,
                         "a system has no steady solver. Write [time], with an end by which it has settled");
    }
    steady.method = static_cast<SteadyMethod>(
        section.choose("method", Names(steady_method_names.begin(), steady_method_names.end())));
    if (steady.method == SteadyMethod::direct && result.equation.kind == EquationKind::burgers) {
        throw InputError(section.origin("method"),
                         "direct solves advection and diffusion alone. Use \"march\" for burgers");
    }
    steady.tolerance = reading.formulas.number(section.take_or("tolerance", "1e-10"), Sign::not_negative);
    if (steady.tolerance >= 1) {
        throw InputError(
            section.origin("tolerance"),
            "this is the residual over its first value, so it must be under 1. Give a number such as 1e-8");
    }
    result.time.max_steps = read_max_steps(section, reading);
    result.time.integrator = automatic_integrator(result);
}

void refuse_unsteady_case(const Case& description) {
    refuse_formulas_of_time(description);
    if (floats(description)) {
        throw InputError(
            description.steady->origin,
            "the case has no unique solution: its boundaries give only fluxes or gradients, and its source "
            "has no sink, so nothing sets the level of q. Make a boundary dirichlet or robin, add a sink such "
            "as source = \"-q\", or march it with [time]");
    }
}

}  // namespace fluxmarch
