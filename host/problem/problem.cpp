#include "host/problem/problem.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/case/bad_value.hpp"
#include "host/case/coefficients.hpp"
#include "host/case/extents.hpp"
#include "host/case/fixed_fields.hpp"
#include "host/formula/bounds.hpp"
#include "host/formula/compiler.hpp"
#include "host/formula/derivative.hpp"
#include "host/formula/factors.hpp"
#include "host/formula/separation.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

namespace {

// Then the kernels need not look at its sign in each stage.
bool is_never_negative(const Case& description, const CaseFormula& source) {
    if (source.sign != Sign::not_negative || !source.expression.variables().has(Op::q)) {
        return false;
    }
    Domain anywhere = whole_domain(description, HUGE_VAL);
    anywhere.set_fields(Interval::whole());
    return bounds_of(source.expression, anywhere, {Op::q, 0}).value.low >= 0;
}

Formula compile_for(const Case& description, const CaseFormula& source, const Box& box, bool may_split = false) {
    Formula formula = (may_split ? compile_for_each_stage : compile)(source.expression, box);
    formula.id = source.id;
    formula.sign = is_never_negative(description, source) ? Sign::any : source.sign;
    formula.quadrature = description.scheme.quadrature;
    return formula;
}

std::vector<Formula> without_tables(const Case& description, const std::vector<CaseFormula>& sources) {
    std::vector<Formula> formulas;
    std::transform(sources.begin(), sources.end(), std::back_inserter(formulas),
                   [&](const CaseFormula& source) { return compile_for(description, source, {}); });
    return formulas;
}

Patch patch_of(const Case& description, const BoundaryCondition& condition) {
    const bool follows = condition.follows_fields();
    const auto compiled = [&](const CaseFormula& source) {
        return compile_for(description, source, description.mesh || follows ? Box{} : description.box);
    };
    Patch patch;
    for (const FieldBoundary& own : condition.fields) {
        const auto field = static_cast<int>(patch.size());
        patch.push_back({own.kind, compiled(own.value), compiled(own.coefficient)});
        if (follows && own.gives_inflow()) {
            patch.back().inflow = compiled({own.inflow(field), Sign::any, own.value.id});
            patch.back().inflow_slope = compiled({derivative(own.inflow(field), Op::q, field)});
        }
    }
    return patch;
}

void choose_stages(const Case& description, Problem& problem) {
    const bool is_local = description.step_classes != nullptr;
    problem.step_classes = description.step_classes;
    problem.predicts_local_steps = is_local && description.is_split();
    problem.integrator = is_local ? IntegratorKind::euler : description.time.integrator;
    problem.splits_legendre = description.splits_legendre();
    problem.may_raise_order = description.time.may_raise_order;
}

// Otherwise the field, which makes up for it, could overflow where the flow does not.
bool is_of_moderate_size(const Expression& of_time, double end) {
    const double largest = std::abs(of_time({{}, time_of_peak(of_time, {{}, {0, end}}, 0)}));
    return largest > 1e-6 && largest < 1e6;
}

// Takes a common function of t out of the flow, if it has one.
std::optional<Formula> extract_flow_factor(const Case& description, Equation& equation) {
    std::vector<CaseFormula*> parts{&equation.velocity[0], &equation.velocity[1], &equation.velocity[2]};
    if (equation.stream_function) {
        parts = {&*equation.stream_function};
    }
    std::vector<Expression> expressions(parts.size());
    std::transform(parts.begin(), parts.end(), expressions.begin(),
                   [](const CaseFormula* part) { return part->expression; });
    const std::optional<Separated> separated = separate_time(expressions);
    if (!separated || !is_of_moderate_size(separated->of_time, description.time.end.value_or(1))) {
        return std::nullopt;
    }
    CaseFormula factor =
        **std::find_if(parts.begin(), parts.end(), [](const CaseFormula* part) { return !part->expression.is(0); });
    factor.expression = separated->of_time;
    for (std::size_t part = 0; part < parts.size(); ++part) {
        parts[part]->expression = separated->fields[part];
    }
    return compile_for(description, factor, {});
}

}  // namespace

Problem make_problem(const Case& shown) {
    const Case description = with_fixed_fields(shown);
    const auto compiled = [&](const CaseFormula& source) {
        return compile_for(description, source, description.mesh ? Box{} : description.box);
    };
    const auto split = [&](const CaseFormula& source) {
        // A mesh has no axes, but its cells share the parts that depend on t alone.
        const Box cells_of_mesh{0, {{description.cell_count(), 1, 1}}};
        return compile_for(description, source, description.mesh ? cells_of_mesh : description.box, true);
    };
    const auto compiled_all = [&](const std::vector<CaseFormula>& sources) {
        std::vector<FieldSource> formulas;
        std::transform(sources.begin(), sources.end(), std::back_inserter(formulas), compiled);
        return formulas;
    };
    Equation equation = description.equation;
    Problem problem;
    problem.flow_factor = extract_flow_factor(description, equation);
    problem.box = description.box;
    problem.mesh = description.mesh;
    problem.equation_row = equation.row;
    problem.equation = equation.info;
    problem.parameters = equation.parameters;
    problem.has_forces = equation.has_forces;
    problem.gravity = equation.gravity;
    problem.flux_program = equation.flux_program;
    problem.is_steady = description.steady.has_value();
    problem.scheme = description.scheme;
    choose_stages(description, problem);

    for (int axis = 0; axis < 3; ++axis) {
        problem.velocity[axis] = split(equation.velocity[axis]);
    }
    if (equation.stream_function) {
        problem.stream_function = split(*equation.stream_function);
    }
    problem.density = compiled(equation.density);
    problem.diffusivities = compiled_all(equation.diffusivities);
    std::transform(equation.sources.begin(), equation.sources.end(), std::back_inserter(problem.sources), split);
    problem.source_slopes = compiled_all(equation.source_slopes);
    problem.diffusivity_tensor = compiled_all(equation.diffusivity_tensor);
    if (!description.subdivided_cells.empty()) {
        problem.subdivision = {description.subdivided_cells, without_tables(description, equation.sources),
                               without_tables(description, equation.source_slopes)};
        for (const CaseFormula& source : equation.sources) {
            problem.subdivision.spread_sources.emplace_back(
                split({without_point_sources(source.expression), source.sign, source.id}));
        }
    }
    for (const BoundaryCondition& condition : description.boundaries) {
        problem.patches.push_back(patch_of(description, condition));
    }
    for_each_coefficient(description, [&](const CaseFormula& formula) {
        for (const std::shared_ptr<const Data>& data : formula.expression.all_data()) {
            problem.has_changing_data = problem.has_changing_data || data->variables.has(Op::t);
        }
    });
    problem.initial = compiled_all(description.initial);
    std::copy(description.initial_data.begin(), description.initial_data.end(), problem.initial.begin());
    problem.exact = compiled_all(description.exact);
    return problem;
}

void refuse_faulty_formula(const Case& description, Marcher& marcher) {
    const std::optional<FormulaFault> fault = marcher.take_fault();
    if (!fault) {
        return;
    }
    const std::string place =
        fmt::format(" near {}, at t = {:g}", point_text(fault->place, description.box.dimension), fault->time);
    const Origin& origin = description.formula_origins.data()[fault->formula];
    if (fault->is_finite && origin.key.find("diffusivity_tensor") != std::string::npos &&
        description.box.dimension > 1) {
        throw InputError(origin, complaint_about_tensor(place));
    }
    Sign sign = Sign::not_negative;
    const auto note_sign = [&](const CaseFormula& formula) {
        sign = formula.id == fault->formula && formula.sign == Sign::positive ? formula.sign : sign;
    };
    for_each_coefficient(description, note_sign);
    std::for_each(description.initial.begin(), description.initial.end(), note_sign);
    throw InputError(origin, "the formula " + complaint_about(fault->is_finite, sign, place));
}

void refuse_time_beyond_data(const Case& description, double time) {
    for (const CaseData& entry : description.data) {
        if (time > entry.last_time) {
            throw InputError(entry.origin, fmt::format("the data span t from {:g} to {:g}, and the run has come to "
                                                       "{:g}. Give data for all of it, or fewer steps",
                                                       entry.data->times.front(), entry.last_time, time));
        }
    }
}

}  // namespace fluxmarch
