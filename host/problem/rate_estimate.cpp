#include "host/problem/rate_estimate.hpp"

#include <algorithm>

namespace fluxmarch {
namespace {

double flow_along(int axis, const Case& description, const Arguments& at) {
    const Equation& equation = description.equation;
    if (!equation.stream_function) {
        return equation.velocity[axis].expression(at);
    }
    const double width = description.box.width(1 - axis);
    Arguments below = at;
    Arguments above = at;
    below.place[1 - axis] -= width / 2;
    above.place[1 - axis] += width / 2;
    return (equation.stream_function->expression(above) - equation.stream_function->expression(below)) / width;
}

Arguments first_state(const Case& description, const Triple<Index>& cell) {
    Arguments at{description.box.centre(cell)};
    const Index number = number_in(description.box.cells, cell) % description.cell_count();
    for (std::size_t field = 0; field < description.initial.size(); ++field) {
        at.q.items.items[field] = description.initial_data.empty() ? description.initial[field].expression({at.place})
                                                                   : description.initial_data[field](number);
    }
    return at;
}

Rates rates_at(const Case& description, const HostLaw& law, const Box& sized_as, const Arguments& at, int field) {
    const Equation& equation = description.equation;
    const double diffusivity = equation.diffusivities.data()[field].expression(at) / equation.density.expression(at);
    Rates rates;
    for (int axis = 0; axis < description.box.dimension; ++axis) {
        const double width = sized_as.width(axis);
        const double speed = speed_along(axis, description, law, at, field - field % equation.group_size());
        rates.convective += speed / width;
        rates.diffusive += diffusivity / width / width;
        rates.cell_peclet = std::max(rates.cell_peclet, speed > 0 ? speed * width / std::abs(diffusivity) : 0);
    }
    rates.total = rates.convective + 2 * rates.diffusive + std::abs(equation.source_slope_of(field).expression(at));
    return rates;
}

}  // namespace

double speed_along(int axis, const Case& description, const HostLaw& law, const Arguments& at, int first_field) {
    const EquationInfo& info = description.equation.info;
    HostLaw::State state(description.equation.group_size());
    std::copy_n(&at.q.items[first_field], state.size(), &state[0]);
    Point normal{};
    if (info.flow != FlowKind::none) {
        normal[0] = flow_along(axis, description, at);
    } else if (info.convects) {
        normal[axis] = 1;
    }
    return std::abs(law.speeds_between(state, state, normal).largest());
}

Rates estimate_rates(const Case& description, const Box& sized_as) {
    constexpr int samples = 64;
    // Steps of these fractions spread points evenly through a box.
    const Point stride{{0.8191725133961645, 0.6710436067037893, 0.5497004779019703}};
    const std::unique_ptr<HostLaw> law = make_host_law(description.equation, description.box.dimension);
    Rates highest;
    for (int sample = 1; sample <= samples; ++sample) {
        Triple<Index> cell{};
        for (int axis = 0; axis < 3; ++axis) {
            cell[axis] = static_cast<Index>(std::fmod(sample * stride[axis], 1) *
                                            static_cast<double>(description.box.cells[axis]));
        }
        const Arguments at = first_state(description, cell);
        for (int field = 0; field < description.equation.field_count(); ++field) {
            const Rates rates = rates_at(description, *law, sized_as, at, field);
            if (std::isfinite(rates.total) && rates.total > highest.total) {
                highest = rates;
            }
        }
    }
    return highest;
}

}  // namespace fluxmarch
