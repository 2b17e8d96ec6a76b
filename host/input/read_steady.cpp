#include <algorithm>

#include <fmt/format.h>

#include "host/case/coefficients.hpp"
#include "host/input/table_readers.hpp"
#include "host/steady/coupling.hpp"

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

// What the conditions alone show of one field. `direct` finds further cases in its matrix.
struct Freedom {
    // Nothing that leaves depends on the field.
    bool is_closed = false;
    // A constant can be added to it with no change to any cell's net inflow.
    bool keeps_constants = false;
};

Freedom freedom_of(const Case& description, int field) {
    const auto has = [&](std::initializer_list<BoundaryKind> kinds) {
        return std::any_of(
            description.boundaries.begin(), description.boundaries.end(), [&](const BoundaryCondition& condition) {
                const FieldBoundary& own = condition.fields.data()[field];
                const bool is_shut = own.kind == BoundaryKind::robin && own.coefficient.expression.is(0);
                const BoundaryKind kind = own.follows_fields() ? BoundaryKind::robin : own.kind;
                return std::count(kinds.begin(), kinds.end(), is_shut ? BoundaryKind::neumann : kind) > 0;
            });
    };
    const Equation& equation = description.equation;
    if (has({BoundaryKind::dirichlet, BoundaryKind::robin}) ||
        (equation.convects() && has({BoundaryKind::outflow_with_value}))) {
        return {};
    }
    if (!equation.convects()) {
        return {true, true};
    }
    return {!has({BoundaryKind::neumann, BoundaryKind::outflow}),
            (equation.stream_function || equation.uncorrected_velocity || equation.flow_variables().none()) &&
                equation.density.expression.is_constant() && !has({BoundaryKind::flux, BoundaryKind::symmetry})};
}

void refuse_floating_fields(const Case& description) {
    const std::vector<CaseFormula>& sources = description.equation.sources;
    const SourceJacobian jacobian(description);
    List<int> closed;
    List<int> levelless;
    for (int field = 0; field < description.equation.field_count(); ++field) {
        const auto [is_closed, keeps_constants] = freedom_of(description, field);
        const bool is_felt = std::any_of(sources.begin(), sources.end(), [&](const CaseFormula& source) {
            return source.expression.uses_field(field);
        });
        if ((is_closed || keeps_constants) && !(is_felt && sources.data()[field].expression.variables().has(Op::q))) {
            throw InputError(
                description.steady->origin,
                fmt::format("the case has no unique solution: its boundaries give only fluxes or gradients, and its "
                            "source has no sink, so nothing sets the level of {0}. Make a boundary dirichlet or robin, "
                            "add a sink such as source = \"-{0}\", or march it with [time]",
                            description.fields.data()[field]));
        }
        if (is_closed && jacobian.has_row(field)) {
            closed.push_back(field);
        }
        if (keeps_constants && jacobian.has_row(field)) {
            levelless.push_back(field);
        }
    }
    for (const List<int>& fields : {jacobian.conserved_among(closed), jacobian.unfelt_among(levelless)}) {
        Names names;
        for (const int field : fields) {
            names.push_back(description.fields.data()[field]);
        }
        if (!names.empty()) {
            throw InputError(
                description.steady->origin,
                fmt::format("the case has no unique solution: the boundaries give only fluxes or gradients "
                            "of {}, and the sources do not set how much of them there is in all. Make a "
                            "boundary dirichlet or robin for one, add a sink, or march it with [time]",
                            list_of(names, "and")));
        }
    }
}

// A step in time must follow a field that another drives. One in pseudo-time need only be stable.
void relax_source_slopes(Case& description) {
    const SourceJacobian jacobian(description);
    for (int field = 0; field < description.equation.field_count(); ++field) {
        Expression& slope = description.equation.source_slopes.data()[field].expression;
        try {
            slope = jacobian.has_row(field) ? jacobian.stiffness(field) : slope;
        } catch (const FormulaError&) {
            // That formula is too large, and the wider bound serves.
            continue;
        }
    }
}

}  // namespace

void read_steady(const Value& table, const Reading& reading) {
    Section section = reading.section(table, {"method", "tolerance", "max_steps"});
    Case& result = reading.result;
    SteadySettings& steady = result.steady.emplace();
    steady.origin = section.origin();
    if (result.equation.info.is_system) {
        throw InputError(steady.origin,
                         "a system has no steady solver. Write [time], with an end by which it has settled");
    }
    if (is_one_step(result.scheme.convection)) {
        throw InputError(reading.plan.convection_origin,
                         "the steady state of " + result.scheme_name +
                             " depends on its step, so it has no steady solver. Use another scheme, or write [time]");
    }
    steady.method = static_cast<SteadyMethod>(
        section.choose("method", Names(steady_method_names.begin(), steady_method_names.end())));
    if (steady.method == SteadyMethod::direct && !result.equation.info.is_linear) {
        throw InputError(section.origin("method"),
                         "direct solves advection and diffusion alone. Use \"march\" for " + result.equation.info.name);
    }
    steady.tolerance = reading.formulas.number(section.take_or("tolerance", "1e-10"), Sign::not_negative);
    if (steady.tolerance >= 1) {
        throw InputError(
            section.origin("tolerance"),
            "this is the residual over its first value, so it must be under 1. Give a number such as 1e-8");
    }
    relax_source_slopes(result);
    result.time.max_steps = read_max_steps(section, reading);
    result.time.integrator = automatic_integrator(result);
}

void refuse_unsteady_case(const Case& description) {
    refuse_formulas_of_time(description);
    refuse_floating_fields(description);
}

}  // namespace fluxmarch
