// The keys of a law that is written as formulas.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/custom/flux_algebra.hpp"
#include "host/custom/flux_program.hpp"
#include "host/custom/state_samples.hpp"
#include "host/input/table_readers.hpp"

namespace fluxmarch {
namespace {

CaseFormula formula_of_fields(const Value& value, const char* cure, const Reading& reading) {
    // The mesh would put 0 in place of an axis that it lacks.
    if (!reading.formulas.variables_in(value).within(Variables::only(Op::q))) {
        throw InputError(value.origin, fmt::format("this may depend only on {} and constants. Write it without x, y, z "
                                                   "and t. {}",
                                                   list_of(reading.result.fields, "and"), cure));
    }
    return reading.formulas.formula(value, Depends::on_all);
}

void read_flux(const Value& value, int axis, const Reading& reading) {
    Equation& equation = reading.result.equation;
    const Names& fields = reading.result.fields;
    const std::vector<Value> items = items_of(value);
    const bool is_zero = value.is_number() && value.real == 0;
    if (items.size() != fields.size() && !is_zero) {
        throw InputError(
            value.origin,
            fields.size() == 1
                ? fmt::format("this is {}, and the only field is {}. Give one formula, or name more fields "
                              "in equation.fields",
                              value.describe(), fields.front())
                : fmt::format("this is {}. Give a list with a formula for each of {}", value.describe(),
                              list_of(fields, "and")));
    }
    for (std::size_t field = 0; field < fields.size() && !is_zero; ++field) {
        const CaseFormula flux = formula_of_fields(items[field],
                                                   "For a flow that varies, use type = \"advection\". A coefficient "
                                                   "that varies in space can be a field whose flux is 0",
                                                   reading);
        try {
            for (int other = 0; other < equation.field_count(); ++other) {
                flux_slope(flux.expression, other);
            }
        } catch (const FormulaError& error) {
            throw InputError(items[field].origin,
                             fmt::format("the wave speeds need this formula's slope, but {}", error.what()));
        }
        equation.fluxes[field][axis] = flux;
        if (!marched_flux(flux.expression).same_as(simplified(flux.expression))) {
            equation.formulas_of_fields_as_written.push_back(flux);
        }
    }
}

// A scheme that steepens can settle on a wrong shock where one touches a fan. In a system it can also make a face state
// far faster than its cells, as m / h is at the edge of shallow water.
void take_minmod_by_default(const Value& table, const Reading& reading) {
    Case& result = reading.result;
    Scheme& scheme = result.scheme;
    if (scheme.convection == ConvectionKind::muscl && table.find("limiter") == nullptr) {
        if (scheme.gradient_limiter) {
            scheme.gradient_limiter = GradientLimiter::minmod;
        } else {
            scheme.limiter = Limiters::row_of<Minmod>();
        }
        reading.record.find("limiter")->text = Minmod::name;
        result.scheme_name = fmt::format("muscl ({})", Minmod::name);
    }
}

void warn_of_steepening(const Value& table, const Reading& reading) {
    const Case& result = reading.result;
    const Scheme& scheme = result.scheme;
    const bool is_muscl = scheme.convection == ConvectionKind::muscl;
    const bool is_minmod = scheme.gradient_limiter ? scheme.gradient_limiter == GradientLimiter::minmod
                                                   : scheme.limiter == Limiters::row_of<Minmod>();
    if (is_muscl ? !is_minmod
                 : scheme.convection != ConvectionKind::upwind && scheme.convection != ConvectionKind::lax_friedrichs &&
                       !result.equation.diffuses()) {
        reading.warnings.add(table.find(is_muscl ? "limiter" : "convection")->origin,
                             fmt::format("this flux is not convex, so {} may converge to a wrong shock. The default, "
                                         "muscl with minmod, does not",
                                         result.scheme_name));
    }
}

bool has_nonlinear_flux(const Equation& equation) {
    bool is_nonlinear = false;
    for (const Triple<CaseFormula>& fluxes : equation.fluxes) {
        for (const CaseFormula& flux : fluxes.items) {
            for (int field = 0; field < equation.field_count(); ++field) {
                is_nonlinear = is_nonlinear || !flux_slope(flux.expression, field).is_constant();
            }
        }
    }
    return is_nonlinear;
}

// An outflow brings in its value only where the cell's own wave runs inward.
void warn_of_standing_inflow(const Reading& reading) {
    const Case& result = reading.result;
    for (const BoundaryCondition& condition : result.boundaries) {
        if (!condition.has(BoundaryKind::outflow_with_value)) {
            continue;
        }
        const Interval data = range_of_data(result);
        for (const double q : {data.low, data.high}) {
            const auto stands = [&](const CaseFormula& flux) {
                return flux_slope(flux.expression, 0)({{}, 0, q}) == 0;
            };
            if (const auto& fluxes = result.equation.fluxes.front().items;
                std::all_of(std::begin(fluxes), std::end(fluxes), stands)) {
                reading.warnings.add(condition.origin,
                                     fmt::format("waves stand still at {} = {:g}, so this value cannot enter a cell in "
                                                 "that state. Use dirichlet for an inflow",
                                                 result.fields.front(), q));
                break;
            }
        }
    }
}

}  // namespace

void read_fluxes(Section& section, const Reading& reading) {
    Equation& equation = reading.result.equation;
    const int dimension = reading.result.box.dimension;
    equation.fluxes.resize(reading.result.fields.size());
    for (int axis = 0; axis < 3; ++axis) {
        const std::string key = fmt::format("flux_{}", axis_name(axis));
        if (axis < dimension) {
            read_flux(section.take_or(key, "0"), axis, reading);
        } else if (const Value* const idle = section.take(key)) {
            reading.warnings.add(idle->origin, fmt::format("this has no effect on a {}-D mesh", dimension));
        }
    }
    if (equation.leading_flux().expression.is_constant()) {
        reading.warnings.add(section.origin("flux_x"),
                             "no flux depends on the fields, so nothing is carried. Give one, such as flux_x = \"" +
                                 reading.result.fields.front() + "^2/2\"");
    }
    if (equation.info.is_system && !section.has("wave_speed")) {
        throw InputError(
            section.origin("wave_speed"),
            "a system needs a bound on the speed of its waves. Add wave_speed, a formula of the fields that "
            "is at least the largest |eigenvalue| of the flux Jacobian");
    }
    if (const Value* const speed = section.take("wave_speed")) {
        equation.wave_speed = formula_of_fields(lone_item(*speed), "Give a bound that holds everywhere", reading);
        if (!equation.info.is_system) {
            reading.warnings.add(speed->origin,
                                 "with one field the program derives the wave speed, and only checks this");
        }
    }
}

void finish_fluxes(const Value& scheme, const Reading& reading) {
    Case& result = reading.result;
    const ScalarKnots knots = result.equation.info.is_system ? ScalarKnots{} : knots_of_case(result);
    result.equation.flux_program = compile_fluxes(result, knots);
    if (result.equation.info.is_system ? has_nonlinear_flux(result.equation) : knots.has_inflection) {
        take_minmod_by_default(scheme, reading);
    }
    if (knots.has_inflection) {
        warn_of_steepening(scheme, reading);
    }
    if (!result.equation.info.is_system) {
        warn_of_standing_inflow(reading);
    }
}

}  // namespace fluxmarch
