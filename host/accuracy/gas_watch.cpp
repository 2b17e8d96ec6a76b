#include "host/accuracy/gas_watch.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "host/case/extents.hpp"
#include "host/case/host_law.hpp"
#include "host/problem/field_blocks.hpp"
#include "host/problem/observations.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

constexpr double least_mach_number = 0.05;
constexpr double least_share_of_heat = 1e-6;

}  // namespace

void GasWatch::review(Marcher& marcher, const std::vector<FieldStatistics>& fields, double duration,
                      Warnings& warnings) {
    if (case_.equation.info.pressure >= 0 && duration > 0) {
        is_slow_ = is_slow_ || warns_of_slow_flow(fields, duration, warnings);
        is_cold_ = is_cold_ || warns_of_cold_flow(marcher, fields, warnings);
    }
}

// The fluxes damp a jump in velocity at the speed of sound. That suits sound, and is far too much for an eddy.
bool GasWatch::warns_of_slow_flow(const std::vector<FieldStatistics>& fields, double duration,
                                  Warnings& warnings) const {
    const Equation& equation = case_.equation;
    const int dimension = case_.box.dimension;
    const FieldStatistics& pressure = fields.data()[equation.info.pressure];
    double speed = 0;
    double variation = 0;
    double width = HUGE_VAL;
    for (int axis = 0; axis < dimension; ++axis) {
        const FieldStatistics& component = fields.data()[equation.info.first_velocity + axis];
        speed = std::max({speed, component.max, -component.min});
        variation = std::max(variation, (component.max - component.min) / 2);
        width = std::min(width, cell_width(case_, axis));
    }
    FieldValues densest;
    densest.items[0] = fields.front().max;
    densest.items[equation.info.pressure] = pressure.max;
    const double sound = wave_speed_at_rest(equation, dimension, densest);
    const bool is_sound =
        length(equation.gravity) == 0 && pressure.max - pressure.min > 0.4 * fields.front().max * sound * variation;
    if (dimension == 1 || is_sound || speed >= least_mach_number * sound || variation * duration < 2 * width) {
        return false;
    }
    warnings.add(fmt::format(
        "the flow reaches only Mach {:.2g}. Under about {:g} these fluxes damp its eddies far too much, so it loses "
        "kinetic energy. Lower the pressure until it is near Mach 0.2, where the gas is still almost incompressible",
        speed / sound, least_mach_number));
    return true;
}

// The pressure is what is left of the energy once that of motion is taken off, and so has all of that one's error.
bool GasWatch::warns_of_cold_flow(Marcher& marcher, const std::vector<FieldStatistics>& fields,
                                  Warnings& warnings) const {
    const Equation& equation = case_.equation;
    const int dimension = case_.box.dimension;
    const int pressure = equation.info.pressure;
    const std::unique_ptr<HostLaw> law = make_host_law(equation, dimension);
    const auto share_of_heat = [&](const auto& value_of) {
        HostLaw::State state(equation.field_count());
        HostLaw::State at_rest = state;
        for (int field = 0; field < state.size(); ++field) {
            state[field] = value_of(field);
            at_rest[field] = equation.is_velocity(field, dimension) ? 0 : state[field];
        }
        return law->to_conserved(at_rest)[pressure] / law->to_conserved(state)[pressure];
    };
    const auto coldest_possible = [&](int field) {
        const FieldStatistics& own = fields.data()[field];
        return field == pressure ? own.min : std::max(own.max, -own.min);
    };
    if (share_of_heat(coldest_possible) >= least_share_of_heat) {
        return false;
    }
    const Extreme coldest = find_extreme(1, case_.cell_count(), [&](std::size_t /*field*/, Index first, Index count) {
        std::vector<std::vector<double>> values;
        for (std::size_t field = 0; field < fields.size(); ++field) {
            values.push_back(read_cells(marcher, field, first, count));
        }
        std::vector<double> coldness;
        for (Index cell = 0; cell < count; ++cell) {
            coldness.push_back(1 / share_of_heat([&](int field) { return values.data()[field].data()[cell]; }));
        }
        return coldness;
    });
    if (!(coldest.size * least_share_of_heat > 1)) {
        return false;
    }
    warnings.add(fmt::format(
        "the gas near {} is so cold that its heat is only {:.2g} of its energy. Under {:g}, the errors in its motion "
        "swamp its pressure. Trust only the density and the velocity there, or raise the pressure",
        point_text(case_.centre(coldest.cell), dimension), 1 / coldest.size, least_share_of_heat));
    return true;
}

}  // namespace fluxmarch
