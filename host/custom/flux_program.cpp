#include "host/custom/flux_program.hpp"

#include "host/custom/flux_algebra.hpp"
#include "host/custom/state_samples.hpp"
#include "host/formula/compiler.hpp"

namespace fluxmarch {
namespace {

Routine append_routine(const Expression& expression, FluxProgram& program) {
    if (expression.is(0)) {
        return {};
    }
    const std::vector<Instruction> own = compile(expression, {}).instructions;
    const auto begin = static_cast<int>(program.instructions.size());
    program.instructions.insert(program.instructions.end(), own.begin(), own.end());
    return {begin, static_cast<int>(program.instructions.size())};
}

}  // namespace

ScalarKnots knots_of_case(const Case& description) {
    const Triple<CaseFormula>& flux = description.equation.fluxes.front();
    const std::vector<Point> normals = face_directions(description);
    const bool is_oblique = std::any_of(normals.begin(), normals.end(), [](const Point& normal) {
        return std::max({std::abs(normal[0]), std::abs(normal[1]), std::abs(normal[2])}) < 1 - 1e-12;
    });
    try {
        return find_knots({{flux[0].expression, flux[1].expression, flux[2].expression}}, range_of_data(description),
                          is_oblique);
    } catch (const FormulaError& error) {
        throw InputError(description.origin_of(description.equation.leading_flux()),
                         std::string("this flux's wave speeds cannot be found: ") + error.what());
    }
}

FluxProgram compile_fluxes(const Case& description, const ScalarKnots& knots) {
    const Equation& equation = description.equation;
    FluxProgram program{{}, {}, {}, knots.of_curve, knots.range.low, knots.range.high};
    const auto add_vector = [&](const Triple<CaseFormula>& flux, bool is_slope) {
        Triple<Routine>& routines = program.vectors.emplace_back();
        for (int axis = 0; axis < 3; ++axis) {
            const Expression& written = flux[axis].expression;
            routines[axis] = append_routine(is_slope ? flux_slope(written) : marched_flux(written), program);
        }
    };
    for (const Triple<CaseFormula>& flux : equation.fluxes) {
        add_vector(flux, false);
    }
    if (equation.info.is_system) {
        // Its roots are not floored, so that it tells the kernels which states are admissible.
        program.wave_speed = append_routine(simplified(equation.wave_speed->expression), program);
    } else {
        add_vector(equation.fluxes.front(), true);
    }
    return program;
}

}  // namespace fluxmarch
