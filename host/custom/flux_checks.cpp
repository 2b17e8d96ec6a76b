#include "host/custom/flux_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/case/bad_value.hpp"
#include "host/custom/flux_algebra.hpp"
#include "host/custom/landmarks.hpp"
#include "host/custom/spectrum.hpp"

namespace fluxmarch {
namespace {

Arguments arguments_at(const FieldState& state) {
    Arguments arguments;
    std::copy(state.begin(), state.end(), arguments.q.items.items);
    return arguments;
}

// The fewest that tell two numbers apart.
int digits_to_tell(double one, double other) {
    return std::clamp(2 - static_cast<int>(std::log10(std::abs(one - other) / std::max(one, other))), 4, 17);
}

}  // namespace

FluxChecks::FluxChecks(const Case& description)
    : case_(description), equation_(description.equation), directions_(face_directions(description)) {
    for (std::size_t field = 0; field < equation_.fluxes.size(); ++field) {
        Triple<Expression>& marched = marched_.emplace_back();
        for (int axis = 0; axis < case_.box.dimension; ++axis) {
            const Expression& flux = equation_.fluxes[field][axis].expression;
            marched[axis] = marched_flux(flux);
            for (std::size_t other = 0; other < equation_.fluxes.size(); ++other) {
                if (const Expression slope = flux_slope(flux, static_cast<int>(other)); !slope.is(0)) {
                    slopes_.push_back({field, other, axis, slope});
                }
            }
        }
    }
}

std::string FluxChecks::state_text(const FieldState& state, const std::string& when) const {
    Names parts;
    for (std::size_t field = 0; field < state.size(); ++field) {
        const bool is_zero = std::abs(state[field]) <= 2 * least_resolved_q;
        parts.push_back(fmt::format("{} = {:g}", case_.fields[field], is_zero ? 0 : state[field]));
    }
    return fmt::format(" at {}, {}", fmt::join(parts, ", "), when);
}

FluxChecks::Complaint FluxChecks::of_values(const FieldState& state, const std::string& when, bool as_written) const {
    const Arguments at = arguments_at(state);
    for (std::size_t field = 0; field < state.size(); ++field) {
        for (int axis = 0; axis < case_.box.dimension; ++axis) {
            const CaseFormula& flux = equation_.fluxes[field][axis];
            if (!std::isfinite((as_written ? flux.expression : marched_[field][axis])(at))) {
                const std::string owner = state.size() > 1 ? "of " + case_.fields[field] + " " : "";
                return case_.origin_of(flux).locate("the flux " + owner +
                                                    complaint_about(false, Sign::any, state_text(state, when)));
            }
        }
    }
    for (auto slope = slopes_.begin(); slope != slopes_.end() && !equation_.info.is_system; ++slope) {
        if (!std::isfinite(slope->expression(at))) {
            return case_.origin_of(equation_.fluxes.front()[slope->axis])
                .locate("the flux's slope, which is the wave speed, " +
                        complaint_about(false, Sign::any, state_text(state, when)));
        }
    }
    if (const double speed = equation_.wave_speed ? equation_.wave_speed->expression(at) : 0;
        !std::isfinite(speed) || speed < 0) {
        return case_.origin_of(*equation_.wave_speed)
            .locate(std::isfinite(speed) ? fmt::format("this is negative{}. It bounds the size of the speeds, so write "
                                                       "it with abs()",
                                                       state_text(state, when))
                                         : "this " + complaint_about(false, Sign::any, state_text(state, when)));
    }
    return std::nullopt;
}

FluxChecks::Complaint FluxChecks::of_range(const Interval& values, const std::string& when) const {
    const FluxProgram& program = equation_.flux_program;
    if (values.low < program.lowest || values.high > program.highest) {
        return case_.origin_of(equation_.leading_flux())
            .locate(fmt::format("the wave speeds are not known{}. This flux turns so often that they were found only "
                                "from {:g} to {:g}, round the initial and boundary values. Keep the field in that "
                                "range, or go on from this run's last state as initial.file",
                                state_text({values.low < program.lowest ? values.low : values.high}, when),
                                program.lowest, program.highest));
    }
    const std::vector<Knot<double>>& of_slope = program.knots[slope_curve];
    const auto is_below = [&](const Knot<double>& knot) { return knot.q <= values.low; };
    for (auto next = std::partition_point(of_slope.begin(), of_slope.end(), is_below);
         next != of_slope.end() && next->q < values.high; ++next) {
        const auto& [q, slope] = *next;
        for (int axis = 0; axis < 3; ++axis) {
            if (std::isfinite(slope[axis])) {
                continue;
            }
            const std::vector<Knot<double>>& of_flux = program.knots[flux_curve];
            const auto same =
                std::find_if(of_flux.begin(), of_flux.end(), [q = q](const auto& knot) { return knot.q == q; });
            const Origin& origin = case_.origin_of(equation_.fluxes.front()[axis]);
            const std::string place = state_text({q}, when);
            if (same != of_flux.end() && !std::isfinite(same->value[axis])) {
                return origin.locate("the flux " + complaint_about(false, Sign::any, place));
            }
            return origin.locate(same != of_flux.end() && std::isfinite(flux_slope(marched_.front()[axis])({{}, 0, q}))
                                     ? "the flux jumps" + place +
                                           ", so its wave speed is infinite. Join its two sides by a ramp"
                                     : "the flux's slope, which is the wave speed, is not finite" + place +
                                           ". Keep the field away from that value, or round off the flux there");
        }
    }
    return std::nullopt;
}

FluxChecks::Complaint FluxChecks::of_eigenvalues(const FieldState& state, const std::string& when,
                                                 bool wants_real) const {
    const Arguments at = arguments_at(state);
    const double bound = equation_.wave_speed ? equation_.wave_speed->expression(at) : HUGE_VAL;
    std::vector<double> values;
    for (const Slope& slope : slopes_) {
        values.push_back(slope.expression(at));
    }
    if (!(bound >= 0) ||
        !std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); })) {
        return std::nullopt;
    }
    double fastest = 0;
    for (const Point& normal : directions_) {
        Jacobian jacobian(state.size(), std::vector<double>(state.size()));
        for (std::size_t entry = 0; entry < slopes_.size(); ++entry) {
            jacobian[slopes_[entry].field][slopes_[entry].by_field] += normal[slopes_[entry].axis] * values[entry];
        }
        const SpeedExcess excess = speeds_beyond(jacobian, bound);
        fastest = std::max(fastest, excess.speed);
        if (wants_real && excess.complex_speed != 0.0) {
            return case_.origin_of(equation_.leading_flux())
                .locate(fmt::format("the law is not hyperbolic{}: its wave speeds {:.4g} +/- {:.4g}i are not real, so "
                                    "short waves grow without bound. Check the signs in the fluxes, and that the "
                                    "state is physical",
                                    state_text(state, when), excess.complex_speed.real(), excess.complex_speed.imag()));
        }
    }
    if (fastest == 0) {
        return std::nullopt;
    }
    return case_.origin_of(*equation_.wave_speed)
        .locate(fmt::format("this is {0:.{3}g}{1}, but the fastest wave there has the speed {2:.{3}g}. {4}", bound,
                            state_text(state, when), fastest, digits_to_tell(bound, fastest),
                            equation_.info.is_system
                                ? "Raise it to the largest |eigenvalue| of the flux Jacobian, or more"
                                : "Leave it out: with one field the program derives it"));
}

// A face takes its speed from its two states alone.
FluxChecks::Complaint FluxChecks::of_waves_between(const FieldState& one, const FieldState& other,
                                                   const std::string& when) const {
    const Expression& bound = equation_.wave_speed->expression;
    const double at_ends = std::max(bound(arguments_at(one)), bound(arguments_at(other)));
    for (int sample = 1; sample <= states_between; ++sample) {
        FieldState state = one;
        for (std::size_t field = 0; field < state.size(); ++field) {
            state[field] += (other[field] - one[field]) * sample / (states_between + 1);
        }
        if (Complaint complaint = of_wave_speed(state, when)) {
            return complaint;
        }
        if (const double between = bound(arguments_at(state)); std::isfinite(between) && between > 2 * at_ends) {
            return case_.origin_of(*equation_.wave_speed)
                .locate(
                    fmt::format("this is {:.4g}{}, but at most {:.4g} at the states on either side, from which a face "
                                "takes its speed. Give a bound that holds between any two states, such as a number",
                                between, state_text(state, when), at_ends));
        }
    }
    return std::nullopt;
}

std::string FluxChecks::of_overflow(const FieldState& state, const std::string& when) const {
    return case_.origin_of(equation_.leading_flux())
        .locate("the flux or its wave speed is not finite in single precision" + state_text(state, when) +
                ". Use double, or other units");
}

double FluxChecks::cost_of_waves() const {
    const auto fields = static_cast<double>(marched_.size());
    return static_cast<double>(directions_.size()) * (200 + 10 * fields * fields * fields);
}

}  // namespace fluxmarch
