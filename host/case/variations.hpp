// Copies of a case with something changed, for studies. They write no fields, and repeat none of its warnings.
#pragma once

#include "host/case/load.hpp"

namespace fluxmarch {

// Each override is KEY=VALUE. Throws InputError.
Case varied(const Case& original, Names overrides, const Sorter& sort);

// Throws InputError if the case starts from a file, since that fits one mesh only.
void refuse_other_meshes(const Case& description, const std::string& study);

// The override that multiplies the cells along each axis by `factor`, to the nearest multiple of `unit`.
std::string scaled_cells(const Box& box, double factor, Index unit = 1);

// Keeps the margin of stability of a given dt, on cells that are `factor` times narrower.
void scale_given_step(Case& description, double factor);

// The override that picks a convection scheme, a limiter of muscl or the sensor; or in pure diffusion, its scheme.
Names overrides_for_scheme(const Case& description, const std::string& name);

// Visits the formulas that a march evaluates again and again: those of the equation and the boundaries.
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
