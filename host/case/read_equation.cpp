#include <fmt/format.h>

#include "host/case/table_readers.hpp"
#include "host/formula/derivative.hpp"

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

void read_source(const Value& value, const Reading& reading) {
    Equation& equation = reading.result.equation;
    equation.source = reading.formulas.formula(lone_item(value), Depends::on_all);
    try {
        const Expression slope = derivative(equation.source.expression, Op::q);
        equation.source_slope = {slope, Sign::any, equation.source.id};
    } catch (const FormulaError& error) {
        throw InputError(value.origin,
                         fmt::format("the time step needs this formula's slope in q, but {}", error.what()));
    }
}

}  // namespace

void read_equation(const Value& table, const Reading& reading) {
    Section section = reading.section(
        table, {"type", "velocity", "stream_function", "direction", "diffusivity", "density", "source"});
    Equation& equation = reading.result.equation;
    const Value& type = section.require("type", "\"advection\"");
    equation.kind = static_cast<EquationKind>(choice_of(type, Names(equation_names.begin(), equation_names.end())));
    reading.result.fields = {"q"};

    if (equation.kind == EquationKind::advection) {
        read_flow(section, reading);
    } else if (equation.kind == EquationKind::burgers) {
        read_components(section.take_or("direction", ones(reading.result.box.dimension)), Depends::on_nothing, reading);
    }
    equation.diffusivity =
        reading.formulas.formula(section.take_or("diffusivity", "0"), Depends::on_all, Sign::not_negative);
    if (equation.kind != EquationKind::burgers) {
        equation.density =
            reading.formulas.formula(section.take_or("density", "1"), Depends::on_place_and_time, Sign::positive);
    }
    read_source(section.take_or("source", "0"), reading);

    section.warn_of_idle_keys(fmt::format("with type = \"{}\"", type.text), reading.warnings);
    if (equation.kind == EquationKind::diffusion && !equation.diffuses()) {
        reading.warnings.add(section.origin("diffusivity"), "this is 0, so nothing diffuses");
    }
}

}  // namespace fluxmarch
