// The formulas of a case that a march evaluates again and again: those of the equation and the boundaries.
#pragma once

#include <algorithm>

#include "host/case/case.hpp"

namespace fluxmarch {

template <class AnyCase, class Visit>
void for_each_coefficient(AnyCase& description, const Visit& visit) {
    auto& equation = description.equation;
    for (auto* formula : {&equation.velocity[0], &equation.velocity[1], &equation.velocity[2], &equation.density}) {
        visit(*formula);
    }
    if (equation.stream_function) {
        visit(*equation.stream_function);
    }
    if (equation.uncorrected_velocity) {
        std::for_each(equation.uncorrected_velocity->items, equation.uncorrected_velocity->items + 3, visit);
    }
    for (auto* formulas :
         {&equation.diffusivities, &equation.diffusivity_tensor, &equation.sources, &equation.source_slopes}) {
        std::for_each(formulas->begin(), formulas->end(), visit);
    }
    for (auto& condition : description.boundaries) {
        for (auto& field : condition.fields) {
            visit(field.value);
            visit(field.coefficient);
        }
    }
}

inline bool data_depends_on_time(const Case& description) {
    bool depends = false;
    for_each_coefficient(description, [&](const CaseFormula& formula) {
        depends = depends || formula.expression.variables().has(Op::t);
    });
    return depends;
}

}  // namespace fluxmarch
