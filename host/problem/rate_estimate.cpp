#include "host/problem/rate_estimate.hpp"

#include <algorithm>

namespace fluxmarch {
namespace {

Rates rates_at(const Case& description, const Box& sized_as, const Triple<Index>& cell) {
    const Box& box = description.box;
    Arguments at{box.centre(cell)};
    const Index number = number_in(box.cells, cell) % description.cell_count();
    for (int field = 0; field < static_cast<int>(description.initial.size()); ++field) {
        at.q.items[field] = description.initial_data ? description.initial_data(field, number)
                                                     : description.initial.data()[field].expression({at.place});
    }
    const double diffusivity =
        description.equation.diffusivity.expression(at) / description.equation.density.expression(at);
    Rates rates;
    for (int axis = 0; axis < description.box.dimension; ++axis) {
        const double width = sized_as.width(axis);
        const double speed = std::abs(speed_along(axis, description, at));
        rates.convective += speed / width;
        rates.diffusive += diffusivity / width / width;
        rates.cell_peclet = std::max(rates.cell_peclet, speed > 0 ? speed * width / std::abs(diffusivity) : 0);
    }
    rates.total = rates.convective + 2 * rates.diffusive + std::abs(description.equation.source_slope.expression(at));
    return rates;
}

}  // namespace

double speed_along(int axis, const Case& description, const Arguments& at) {
    const Equation& equation = description.equation;
    const auto& fields = at.q.items;
    if (equation.kind == EquationKind::gas) {
        return std::abs(fields[1 + axis]) +
               std::sqrt(equation.gamma * fields[1 + description.box.dimension] / fields[0]);
    }
    if (equation.kind == EquationKind::vector_burgers) {
        return fields[axis];
    }
    if (!equation.stream_function) {
        return equation.velocity[axis].expression(at) * (equation.kind == EquationKind::burgers ? fields[0] : 1);
    }
    const double width = description.box.width(1 - axis);
    Arguments below = at;
    Arguments above = at;
    below.place[1 - axis] -= width / 2;
    above.place[1 - axis] += width / 2;
    return (equation.stream_function->expression(above) - equation.stream_function->expression(below)) / width;
}

Rates estimate_rates(const Case& description, const Box& sized_as) {
    constexpr int samples = 64;
    // Steps of these fractions spread points evenly through a box.
    const Point stride{{0.8191725133961645, 0.6710436067037893, 0.5497004779019703}};
    Rates highest;
    for (int sample = 1; sample <= samples; ++sample) {
        Triple<Index> cell{};
        for (int axis = 0; axis < 3; ++axis) {
            cell[axis] = static_cast<Index>(std::fmod(sample * stride[axis], 1) *
                                            static_cast<double>(description.box.cells[axis]));
        }
        const Rates rates = rates_at(description, sized_as, cell);
        if (std::isfinite(rates.total) && rates.total > highest.total) {
            highest = rates;
        }
    }
    return highest;
}

}  // namespace fluxmarch
