#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/formula/derivative.hpp"
#include "host/formula/factors.hpp"
#include "host/input/table_readers.hpp"

namespace fluxmarch {
namespace {

std::string ones(int count) {
    return fmt::format("[{}]", fmt::join(std::vector<int>(static_cast<std::size_t>(count), 1), ", "));
}

void read_components(const Value& value, Depends depends, const Reading& reading) {
    int axis = 0;
    for (const Value& item : items_for_axes(value, reading.result.box.dimension)) {
        reading.result.equation.velocity[axis++] = reading.formulas.formula(item, depends);
    }
}

void read_flow(Section& section, const Reading& reading) {
    const int dimension = reading.result.box.dimension;
    section.refuse_both("velocity", "stream_function");
    const Value* const stream_function = section.take("stream_function");
    if (stream_function == nullptr) {
        read_components(section.require("velocity", ones(dimension)), Depends::on_place_and_time, reading);
    } else if (dimension == 2) {
        reading.result.equation.stream_function =
            reading.formulas.formula(*stream_function, Depends::on_place_and_time);
    } else {
        throw InputError(
            stream_function->origin,
            fmt::format("a stream function needs a 2-D mesh, and this one is {}-D. Give velocity", dimension));
    }
}

// A gas's momentum answers to its velocity over its density, and its energy to its pressure.
Expression stiffness_of_source(const Case& description, int field) {
    const Expression& source = description.equation.sources.data()[field].expression;
    const auto slope = [&](int other) { return Expression::apply(Op::abs, {derivative(source, Op::q, other)}); };
    const int first = description.equation.kind == EquationKind::gas ? 1 : 0;
    const int end = first + description.box.dimension;
    if (field < first || field == end) {
        return Expression::apply(Op::multiply, {field == end ? description.equation.gamma - 1 : 1, slope(field)});
    }
    Expression sum = slope(first);
    for (int other = first + 1; other < end; ++other) {
        sum = Expression::apply(Op::add, {sum, slope(other)});
    }
    return first == 0 || sum.is(0) ? sum : Expression::apply(Op::divide, {sum, Expression::variable(Op::q)});
}

void read_sources(const Value& value, const Reading& reading) {
    Equation& equation = reading.result.equation;
    equation.sources = read_field_list(value, Depends::on_all, false, reading);
    equation.source_slope.id = equation.sources.front().id;
    for (int field = 0; field < static_cast<int>(equation.sources.size()); ++field) {
        equation.source_slope.expression =
            Expression::apply(Op::max, {equation.source_slope.expression, stiffness_of_source(reading.result, field)});
    }
    if (std::all_of(equation.sources.begin(), equation.sources.end(),
                    [](const CaseFormula& source) { return source.expression.is(0); })) {
        equation.sources.clear();
    }
}

CaseFormula floored(CaseFormula formula, Equation& equation) {
    if (formula.expression.variables().has(Op::q)) {
        equation.formulas_of_fields_as_written.push_back(formula);
        formula.expression = with_roots_floored(formula.expression);
    }
    return formula;
}

void read_source(const Value& value, const Reading& reading) {
    Equation& equation = reading.result.equation;
    try {
        if (equation.is_system()) {
            read_sources(value, reading);
        } else {
            equation.source = floored(reading.formulas.formula(lone_item(value), Depends::on_all), equation);
            equation.source_slope = {derivative(equation.source.expression, Op::q), Sign::any, equation.source.id};
        }
    } catch (const FormulaError& error) {
        throw InputError(value.origin,
                         fmt::format("the time step needs this formula's slope in q, but {}", error.what()));
    }
}

void read_system(Section& section, const Reading& reading) {
    Case& result = reading.result;
    Equation& equation = result.equation;
    result.fields = {"u", "v", "w"};
    result.fields.resize(static_cast<std::size_t>(result.box.dimension));
    if (equation.kind == EquationKind::gas) {
        result.fields.insert(result.fields.begin(), "rho");
        result.fields.emplace_back("p");
        result.conserved = {"mass"};
        for (int axis = 0; axis < result.box.dimension; ++axis) {
            result.conserved.push_back(fmt::format("momentum_{}", axis_name(axis)));
        }
        result.conserved.emplace_back("energy");
        equation.gamma = reading.formulas.number(section.take_or("gamma", "1.4"));
        if (equation.gamma <= 1) {
            throw InputError(section.origin("gamma"),
                             fmt::format("this is {:g}, and must be above 1. Air has 1.4", equation.gamma));
        }
    } else if (result.box.dimension == 1) {
        equation.kind = EquationKind::burgers;
        equation.velocity[0].expression = 1;
    }
    reading.formulas.name_fields(result.fields);
}

}  // namespace

void read_equation(const Value& table, const Reading& reading) {
    Section section = reading.section(
        table, {"type", "velocity", "stream_function", "direction", "diffusivity", "density", "source", "gamma"});
    Equation& equation = reading.result.equation;
    equation.kind = static_cast<EquationKind>(
        section.require_choice("type", Names(equation_names.begin(), equation_names.end()), "advection"));
    reading.result.fields = {"q"};

    if (equation.kind == EquationKind::advection) {
        read_flow(section, reading);
    } else if (equation.kind == EquationKind::burgers) {
        read_components(section.take_or("direction", ones(reading.result.box.dimension)), Depends::on_nothing, reading);
    } else if (equation.is_system()) {
        read_system(section, reading);
    }
    if (equation.kind != EquationKind::gas) {
        equation.diffusivity =
            floored(reading.formulas.formula(section.take_or("diffusivity", "0"), Depends::on_all, Sign::not_negative),
                    equation);
    }
    if (equation.kind == EquationKind::advection || equation.kind == EquationKind::diffusion) {
        equation.density =
            reading.formulas.formula(section.take_or("density", "1"), Depends::on_place_and_time, Sign::positive);
    }
    read_source(section.take_or("source", "0"), reading);

    section.warn_of_idle_keys(fmt::format("with type = \"{}\"", section.peek("type")->text), reading.warnings);
    if (equation.kind == EquationKind::diffusion && !equation.diffuses()) {
        reading.warnings.add(section.origin("diffusivity"), "this is 0, so nothing diffuses");
    }
}

}  // namespace fluxmarch
