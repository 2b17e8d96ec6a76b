#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/input/table_readers.hpp"
#include "kernels/numerics/equations/shock_tube.hpp"

namespace fluxmarch {
namespace {

// The velocity along y and z may be left out.
GasState<double, 2> read_side(const Value& value, const Reading& reading) {
    const std::vector<Value> items = items_of(value);
    const Names& fields = reading.result.fields;
    if (items.size() != 3 && items.size() != fields.size()) {
        throw InputError(
            value.origin,
            fmt::format(
                "each side needs a list in the order [{}]. Write a line such as riemann = [[1, 0, 1], [0.125, 0, 0.1]]",
                fmt::join(fields, ", ")));
    }
    GasState<double, 2> state{reading.formulas.number(items.front(), Sign::positive),
                              reading.formulas.number(items[1]),
                              reading.formulas.number(items.back(), Sign::positive),
                              {}};
    for (std::size_t place = 2; place + 1 < items.size(); ++place) {
        state.along[static_cast<int>(place) - 2] = reading.formulas.number(items[place]);
    }
    return state;
}

// Density, speed and pressure on one side of the contact. Along `way` from the jump, that side is the left one.
Triple<std::string> formulas_of_side(IdealGas<double> law, const TubeSide<double>& side, double pressure,
                                     const std::string& way) {
    const TubeWave<double> wave = TubeWave<double>::to(pressure, law, side);
    const auto zones = [&](double ahead, const std::string& in_fan, double behind) {
        return fmt::format("if({0} <= ({1})*t, {2}, if({0} < ({3})*t, {4}, {5}))", way, wave.head, ahead, wave.tail,
                           in_fan, behind);
    };
    const std::string sound =
        fmt::format("max(0, (2*{} + {}*({} - {}/t))/{})", side.sound, law.gamma - 1, side.speed, way, law.gamma + 1);
    const auto isentropic = [&](double ahead, double power) {
        return fmt::format("{}*({}/{})^{}", ahead, sound, side.sound, power * law.energy_of_pressure);
    };
    return {{zones(side.density, isentropic(side.density, 2), wave.density),
             zones(side.speed, fmt::format("{} + {}/t", sound, way), wave.speed),
             zones(side.pressure, isentropic(side.pressure, 2 * law.gamma), pressure)}};
}

}  // namespace

std::vector<CaseFormula> read_shock_tube(Section& section, const Reading& reading) {
    const Value& sides = *section.take("riemann");
    if (items_of(sides).size() != 2) {
        throw InputError(
            sides.origin,
            "this needs the left and the right state. Write a line such as riemann = [[1, 0, 1], [0.125, 0, 0.1]]");
    }
    const GasState<double, 2> left = read_side(items_of(sides)[0], reading);
    const GasState<double, 2> right = read_side(items_of(sides)[1], reading);
    const double jump = reading.formulas.number(section.require("at", "0.5"));

    const auto law = IdealGas<double>::of(reading.result.equation.parameters.front());
    const auto left_side = TubeSide<double>::of(law, left, 1);
    const auto right_side = TubeSide<double>::of(law, right, -1);
    const double pressure = star_pressure(law, left_side, right_side);
    const double contact =
        (TubeWave<double>::to(pressure, law, left_side).speed - TubeWave<double>::to(pressure, law, right_side).speed) /
        2;

    const Triple<std::string> on_left = formulas_of_side(law, left_side, pressure, fmt::format("(x - ({}))", jump));
    const Triple<std::string> on_right = formulas_of_side(law, right_side, pressure, fmt::format("({} - x)", jump));

    Case& result = reading.result;
    std::vector<CaseFormula> fields;
    const auto add = [&](const auto& before, const auto& after) {
        const std::string text = fmt::format("if(x - ({}) < ({})*t, {}, {})", jump, contact, before, after);
        if (text.find("inf") != std::string::npos || text.find("nan") != std::string::npos) {
            throw InputError(sides.origin,
                             "the solution between these states is not finite. Give states of a more moderate size");
        }
        result.formula_origins.push_back(sides.origin);
        fields.push_back(
            {parse_formula(text, built_in_names()), Sign::any, static_cast<int>(result.formula_origins.size()) - 1});
    };
    add(on_left[0], on_right[0]);
    add(on_left[1], "-" + on_right[1]);
    for (int axis = 1; axis < result.box.dimension; ++axis) {
        add(left.along[axis - 1], right.along[axis - 1]);
    }
    add(on_left[2], on_right[2]);
    return fields;
}

}  // namespace fluxmarch
