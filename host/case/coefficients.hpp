// The formulas of a case that a march evaluates again and again: those of the equation and the boundaries.
#pragma once

#include <algorithm>

#include "host/case/case.hpp"

namespace fluxmarch {

template <class AnyCase, class Visit>
void for_each_coefficient(AnyCase& description, const Visit& visit) {
    auto& equation = description.equation;
    for (auto* formula : {&equation.velocity[0], &equation.velocity[1], &equation.velocity[2], &equation.diffusivity,
                          &equation.density, &equation.source, &equation.source_slope}) {
        visit(*formula);
    }
    if (equation.stream_function) {
        visit(*equation.stream_function);
    }
    std::for_each(equation.sources.begin(), equation.sources.end(), visit);
    for (auto& condition : description.boundaries) {
        std::for_each(condition.state.begin(), condition.state.end(), visit);
        visit(condition.value);
        visit(condition.coefficient);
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
