#include "host/march/problem.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "host/case/formula_reader.hpp"
#include "host/formula/compiler.hpp"
#include "host/support/words.hpp"

namespace fluxmarch {

Problem make_problem(const Case& description) {
    const auto compiled = [&](const CaseFormula& source) {
        Formula formula = compile(source.expression, description.mesh ? Box{} : description.box);
        formula.id = source.id;
        formula.sign = source.sign;
        formula.quadrature = description.scheme.quadrature;
        return formula;
    };
    const Equation& equation = description.equation;
    Problem problem;
    problem.box = description.box;
    problem.mesh = description.mesh;
    problem.equation = equation.kind;
    problem.is_steady = description.steady.has_value();
    problem.scheme = description.scheme;
    problem.integrator = description.time.integrator;
    for (int axis = 0; axis < 3; ++axis) {
        problem.velocity[axis] = compiled(equation.velocity[axis]);
    }
    if (equation.stream_function) {
        problem.stream_function = compiled(*equation.stream_function);
    }
    problem.diffusivity = compiled(equation.diffusivity);
    problem.density = compiled(equation.density);
    problem.source = compiled(equation.source);
    problem.source_slope = compiled(equation.source_slope);
    for (const BoundaryCondition& condition : description.boundaries) {
        problem.patches.push_back({condition.kind, compiled(condition.value), compiled(condition.coefficient)});
    }
    std::transform(description.initial.begin(), description.initial.end(), std::back_inserter(problem.initial),
                   compiled);
    std::transform(description.exact.begin(), description.exact.end(), std::back_inserter(problem.exact), compiled);
    return problem;
}

void refuse_faulty_formula(const Case& description, Marcher& marcher) {
    const std::optional<FormulaFault> fault = marcher.take_fault();
    if (!fault) {
        return;
    }
    const std::string place =
        fmt::format(" near {}, at t = {:g}", point_text(fault->place, description.box.dimension), fault->time);
    const Sign sign = fault->formula == description.equation.density.id ? Sign::positive : Sign::not_negative;
    throw InputError(description.formula_origins[static_cast<std::size_t>(fault->formula)],
                     "the formula " + complaint_about(fault->is_finite, sign, place));
}

}  // namespace fluxmarch
