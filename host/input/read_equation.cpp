#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/case/host_law.hpp"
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
        if (section.is_set("divergence_free")) {
            reading.data.divergence_free = section.origin("divergence_free");
        }
    } else if (dimension == 2) {
        CaseFormula& psi = reading.result.equation.stream_function.emplace(
            reading.formulas.formula(*stream_function, Depends::on_place_and_time));
        // Stokes's stream function counts the flow through one radian.
        psi.expression =
            reading.plan.axis_origin ? Expression::apply(Op::multiply, {2 * M_PI, psi.expression}) : psi.expression;
    } else {
        throw InputError(
            stream_function->origin,
            fmt::format("a stream function needs a 2-D mesh, and this one is {}-D. Give velocity", dimension));
    }
}

// Of the rows that share a name, the first serves one field and the next one several.
void read_type(Section& section, Case& result) {
    const Names rows = equation_names();
    const Names types = equation_types();
    const std::string& type = types.data()[section.require_choice("type", types, "advection")];
    auto row = std::find(rows.begin(), rows.end(), type);
    row += result.fields.size() > 1 && row + 1 != rows.end() && row[1] == type ? 1 : 0;
    result.equation.row = static_cast<int>(row - rows.begin());
    result.equation.info = describe_equation(result.equation.row, result.box.dimension);
    if (const int most = result.equation.info.most_dimensions; result.box.dimension > most) {
        throw InputError(section.origin("type"),
                         fmt::format("{} needs a mesh of at most {} dimensions, and this one has {}", type, most,
                                     result.box.dimension));
    }
}

void settle_fields(Section& section, const Reading& reading) {
    Names& names = reading.result.fields;
    std::vector<FieldInfo>& fields = reading.result.equation.info.fields;
    if (!names.empty()) {
        section.take("fields");
        fields.clear();
        std::transform(names.begin(), names.end(), std::back_inserter(fields),
                       [](const std::string& name) { return FieldInfo{name}; });
        return;
    }
    std::transform(fields.begin(), fields.end(), std::back_inserter(names), std::mem_fn(&FieldInfo::name));
    if (names != Names{"q"}) {
        reading.formulas.name_fields(names);
    }
}

void read_parameters(Section& section, const Reading& reading) {
    Equation& equation = reading.result.equation;
    Scope scope;
    for (const ParameterInfo& parameter : equation.info.parameters) {
        const double value = reading.formulas.number(section.take_or(parameter.name, parameter.preset));
        if (value <= parameter.bound) {
            throw InputError(section.origin(parameter.name),
                             fmt::format("this is {:g}, and must be above {:g}{}{}", value, parameter.bound,
                                         parameter.advice.empty() ? "" : ". ", parameter.advice));
        }
        equation.parameters.push_back(value);
        scope[parameter.name] = value;
    }
    for (int field = 0; field < equation.field_count(); ++field) {
        scope[equation.info.fields.data()[field].name] = Expression::variable(Op::q, field);
    }
    for (const FieldInfo& field : equation.info.fields) {
        equation.capacities.push_back(parse_formula(field.capacity, scope));
    }
}

// The fields that a change in this one reaches, itself included. The flux of a system joins them all.
std::vector<bool> fields_reached_from(const Equation& equation, int field) {
    std::vector<bool> is_reached(equation.sources.size(), equation.info.is_system);
    std::vector<int> to_follow{field};
    is_reached[static_cast<std::size_t>(field)] = true;
    while (!to_follow.empty()) {
        const int from = to_follow.back();
        to_follow.pop_back();
        for (std::size_t to = 0; to < is_reached.size(); ++to) {
            if (!is_reached[to] && (equation.sources[to].expression.uses_field(from) ||
                                    equation.diffusivities[to].expression.uses_field(from))) {
                is_reached[to] = true;
                to_follow.push_back(static_cast<int>(to));
            }
        }
    }
    return is_reached;
}

// A row's sum in the Jacobian of the sources, which bounds its eigenvalues (Gershgorin). A link that no chain leads
// back from changes none of them. A primitive form mixes units, so there only fields of one kind count.
Expression stiffness_of_source(const Case& description, int field) {
    const Equation& equation = description.equation;
    const Expression& source = equation.sources.data()[field].expression;
    const std::vector<bool> feeds_back = fields_reached_from(equation, field);
    Expression sum;
    for (int other = 0; other < equation.field_count(); ++other) {
        if (source.uses_field(other) && feeds_back[static_cast<std::size_t>(other)] &&
            (!equation.info.has_primitive_form || equation.are_of_one_kind(field, other, description.box.dimension))) {
            const Expression slope = Expression::apply(Op::abs, {derivative(source, Op::q, other)});
            sum = sum.is(0) ? slope : Expression::apply(Op::add, {sum, slope});
        }
    }
    const Expression& capacity = equation.capacities.data()[field];
    return sum.is(0) || capacity.is(1) ? sum : Expression::apply(Op::divide, {sum, capacity});
}

void find_source_slopes(Case& result) {
    Equation& equation = result.equation;
    for (int field = 0; field < equation.field_count(); ++field) {
        const CaseFormula& source = equation.sources.data()[field];
        const Expression slope = equation.info.is_system || source.expression.uses_fields_besides(field)
                                     ? stiffness_of_source(result, field)
                                     : derivative(source.expression, Op::q, field);
        if (field % equation.group_size() != 0) {
            Expression& bound = equation.source_slopes.back().expression;
            bound = slope.is(0) ? bound : Expression::apply(Op::max, {bound, slope});
            continue;
        }
        // An id of its own, since formulas with one id share their arrays.
        result.formula_origins.push_back(Origin(result.origin_of(source)));
        equation.source_slopes.push_back({slope, Sign::any, static_cast<int>(result.formula_origins.size()) - 1});
    }
}

void floor_roots(std::vector<CaseFormula>& formulas, Equation& equation) {
    std::vector<CaseFormula>& written = equation.formulas_of_fields_as_written;
    for (CaseFormula& formula : formulas) {
        if (formula.expression.variables().has(Op::q)) {
            written.insert(written.end(), written.empty() || written.back().id != formula.id ? 1 : 0, formula);
            formula.expression = with_roots_floored(formula.expression);
        }
    }
}

void read_sources(const Value& value, const Reading& reading) {
    Equation& equation = reading.result.equation;
    const auto read = [&](const Value& entry) {
        return read_field_list(entry, {FieldListRole::source, Depends::on_all}, reading);
    };
    equation.sources = with_regions("source", read(value), read, reading);
    try {
        if (!equation.has_velocity()) {
            floor_roots(equation.sources, equation);
        }
        add_point_sources(reading);
        find_source_slopes(reading.result);
    } catch (const FormulaError& error) {
        throw InputError(value.origin,
                         fmt::format("the time step needs this formula's slope in q, but {}", error.what()));
    }
}

Names equation_keys(int dimension) {
    Names keys{
        "type",   "fields", "velocity", "stream_function", "direction",  "diffusivity",        "density",
        "source", "flux_x", "flux_y",   "flux_z",          "wave_speed", "diffusivity_tensor", "divergence_free"};
    for (int row = 0; row < static_cast<int>(equation_names().size()); ++row) {
        const EquationInfo info = describe_equation(row, dimension);
        const auto add = [&](const auto& entry) {
            keys.insert(keys.end(), std::count(keys.begin(), keys.end(), entry.name) == 0 ? 1 : 0, entry.name);
        };
        std::for_each(info.parameters.begin(), info.parameters.end(), add);
        std::for_each(info.data.begin(), info.data.end(), add);
    }
    return keys;
}

}  // namespace

void read_equation(const Value& table, const Reading& reading) {
    const int dimension = reading.result.box.dimension;
    Section section = reading.section(table, equation_keys(dimension));
    Equation& equation = reading.result.equation;
    const EquationInfo& info = equation.info;
    read_type(section, reading.result);
    settle_fields(section, reading);
    read_parameters(section, reading);
    read_forces(section, reading);
    if (info.flow == FlowKind::velocity) {
        read_flow(section, reading);
    } else if (info.flow == FlowKind::direction && info.name == "vector-burgers") {
        // In 1-D it is Burgers' law, and u moves itself.
        equation.velocity[0].expression = 1;
    } else if (info.flow == FlowKind::direction) {
        read_components(section.take_or("direction", ones(dimension)), Depends::on_nothing, reading);
    }
    if (info.is_formula) {
        read_fluxes(section, reading);
    }
    equation.diffusivities.resize(info.fields.size());
    if (info.takes_diffusivity) {
        read_diffusivities(section, reading);
        floor_roots(equation.diffusivities, equation);
    }
    if (info.takes_density) {
        const auto read = [&](const Value& entry) {
            return FieldFormulas{reading.formulas.formula(entry, Depends::on_place_and_time, Sign::positive)};
        };
        equation.density = with_regions("density", read(section.take_or("density", "1")), read, reading).front();
    }
    read_sources(section.take_or("source", "0"), reading);
    settle_forces(reading);

    section.warn_of_idle_keys(fmt::format("with type = \"{}\"", section.peek("type")->text), reading.warnings);
    if (!info.convects && !equation.diffuses() && !equation.couples_fields(equation.sources)) {
        reading.warnings.add(section.origin("diffusivity"), "this is 0, so nothing diffuses");
    }
}

}  // namespace fluxmarch
