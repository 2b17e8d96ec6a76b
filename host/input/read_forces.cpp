// The keys of [equation] that act on a cell beside its fluxes: gravity, a bed and its roughness. An axis does too.

#include <algorithm>

#include <fmt/format.h>

#include "host/case/host_law.hpp"
#include "host/input/table_readers.hpp"

namespace fluxmarch {
namespace {

void read_gravity(const Value& value, const Reading& reading) {
    int axis = 0;
    for (const Value& item : items_for_axes(value, reading.result.box.dimension)) {
        reading.result.equation.gravity[axis++] = reading.formulas.number(item);
    }
}

}  // namespace

void read_forces(Section& section, const Reading& reading) {
    Equation& equation = reading.result.equation;
    for (const FixedFieldInfo& field : equation.info.data) {
        equation.data.push_back(
            reading.formulas.formula(section.take_or(field.name, "0"), Depends::on_place, field.sign));
        reading.formulas.offer_name(field.name, equation.data.back().expression);
    }
    // No default is written down, so that a checkpoint without the key has the same equation.
    if (equation.info.pressure >= 0 && section.has("gravity")) {
        read_gravity(*section.take("gravity"), reading);
    }
}

void settle_forces(const Reading& reading) {
    Equation& equation = reading.result.equation;
    EquationInfo& info = equation.info;
    const std::optional<Origin>& axis = reading.plan.axis_origin;
    if (axis && info.is_system && info.pressure < 0) {
        throw InputError(*axis,
                         fmt::format("a {} system has no axisymmetric form. Scalar laws and gas have one", info.name));
    }
    if (info.pressure >= 0) {
        equation.has_forces = info.has_nonconservative_term = axis || length(equation.gravity) > 0;
    }
    if (equation.data.empty()) {
        return;
    }
    // The first of the data acts only through its slope, and the others are forces.
    equation.has_forces = !are_zero({equation.data.begin() + 1, equation.data.end()});
    if (equation.has_forces || !equation.data.front().expression.is_constant() || !are_zero(equation.sources)) {
        info = describe_equation(++equation.row, reading.result.box.dimension);
    }
}

}  // namespace fluxmarch
