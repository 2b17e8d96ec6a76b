#include <fmt/format.h>

#include "host/input/table_readers.hpp"

namespace fluxmarch {
namespace {

constexpr double least_tolerance = 1e-10;

void read_integrator(Section& section, Case& description) {
    Names names{"auto"};
    for (const Integrator& integrator : integrators) {
        names.emplace_back(integrator.name);
    }
    const int choice = section.choose("integrator", names);
    const auto kind = choice == 0 ? automatic_integrator(description) : static_cast<IntegratorKind>(choice - 1);
    if (kind == IntegratorKind::rkl2 && description.equation.convects()) {
        throw InputError(
            section.origin("integrator"),
            "rkl2 is stable only for pure diffusion, and this case has a flow. Use auto, euler, ssprk2, ssprk3 or rk4");
    }
    TimeSettings& time = description.time;
    time.integrator = kind;
    time.may_raise_order = choice == 0 && kind == IntegratorKind::euler;
}

void read_length(Section& section, const Reading& reading) {
    TimeSettings& time = reading.result.time;
    section.refuse_both("end", "steps");
    if (const Value* const steps = section.take("steps")) {
        time.steps = reading.formulas.whole_number(*steps, 0);
        time.length_origin = steps->origin;
    } else {
        time.end = reading.formulas.number(
            section.require("end", "1, or steps = 100; or write [steady] in place of [time]"), Sign::not_negative);
        time.length_origin = section.origin("end");
    }
}

void read_step(Section& section, const Reading& reading) {
    TimeSettings& time = reading.result.time;
    section.refuse_both("cfl", "dt");
    if (const Value* const dt = section.take("dt")) {
        time.dt = reading.formulas.number(*dt, Sign::positive);
        time.step_origin = dt->origin;
        return;
    }
    const Value cfl = section.take_or("cfl", "\"auto\"");
    time.step_origin = cfl.origin;
    if (near_miss(cfl.text, {"auto"})) {
        choice_of(cfl, {"auto"});
    } else {
        time.cfl = reading.formulas.number(cfl, Sign::positive);
    }
}

}  // namespace

IntegratorKind automatic_integrator(const Case& description) {
    const Scheme& scheme = description.scheme;
    if (description.scheme_name == "central4" || description.diffusion_name == "central4") {
        return IntegratorKind::rk4;
    }
    const bool is_wide_diffusion = description.scheme_name.empty() && scheme.third_difference != 0;
    if (scheme.convection == ConvectionKind::upwind && !is_wide_diffusion) {
        return IntegratorKind::euler;
    }
    return uses_slopes(scheme) ? IntegratorKind::ssprk2 : IntegratorKind::ssprk3;
}

Index read_max_steps(Section& section, const Reading& reading) {
    return reading.formulas.whole_number(section.take_or("max_steps", "1_000_000_000"), 1);
}

void read_time(const Value& table, const Reading& reading) {
    Section section = reading.section(table, {"end", "steps", "cfl", "dt", "integrator", "tolerance", "max_steps"});
    TimeSettings& time = reading.result.time;
    read_length(section, reading);
    read_step(section, reading);
    read_integrator(section, reading.result);
    time.tolerance = reading.formulas.number(section.take_or("tolerance", "1e-3"), Sign::positive);
    if (time.tolerance < least_tolerance) {
        throw InputError(section.origin("tolerance"),
                         fmt::format("this is under {:g}, which round-off would swamp. Give a number such as 1e-5",
                                     least_tolerance));
    }
    time.max_steps = read_max_steps(section, reading);
}

}  // namespace fluxmarch
