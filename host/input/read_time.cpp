#include <fmt/format.h>

#include "host/case/legendre_fit.hpp"
#include "host/case/scheme_tables.hpp"
#include "host/domain/step_classes.hpp"
#include "host/input/table_readers.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

constexpr double least_tolerance = 1e-10;

// Whether an override chose a scheme that the file's own hancock cannot take. That then gives way to auto.
bool has_outlived_its_scheme(const Value* integrator, const Reading& reading) {
    const Case& description = reading.result;
    const Origin& of_scheme =
        description.scheme.third_difference != 0 ? reading.plan.diffusion_origin : reading.plan.convection_origin;
    return integrator != nullptr && integrator->origin.line > 0 && of_scheme.line == 0 &&
           are_alike(integrator->text, integrator_of(IntegratorKind::hancock).name) &&
           !suits_hancock(description.scheme, description.equation.info.convects);
}

// A scheme of Lax's or Beam-Warming is a whole step by itself, which may also be asked for as one of Euler's.
IntegratorKind suited_to_scheme(IntegratorKind kind, const Origin& origin, const Reading& reading) {
    const Case& description = reading.result;
    if (is_one_step(description.scheme.convection) && kind != IntegratorKind::hancock &&
        kind != IntegratorKind::euler) {
        throw InputError(origin, fmt::format("{} has its own step in time, so it cannot take {}. Leave this key out",
                                             description.scheme_name, integrator_of(kind).name));
    }
    kind = is_one_step(description.scheme.convection) ? IntegratorKind::hancock : kind;
    if (kind == IntegratorKind::hancock && description.scheme.third_difference != 0) {
        throw InputError(reading.plan.diffusion_origin,
                         fmt::format("a one-step scheme is of second order, and cannot carry {}. Use central",
                                     description.diffusion_name));
    }
    if (kind == IntegratorKind::hancock && !suits_hancock(description.scheme, description.equation.info.convects)) {
        throw InputError(origin, fmt::format("hancock moves the slopes of muscl on in time, so it cannot take {}. Use "
                                             "muscl, or another integrator such as auto",
                                             description.scheme_name));
    }
    return kind;
}

void read_integrator(Section& section, const Reading& reading) {
    Case& description = reading.result;
    Names names{"auto"};
    for (const Integrator& integrator : integrators) {
        names.emplace_back(integrator.name);
    }
    int choice = 0;
    if (has_outlived_its_scheme(section.peek("integrator"), reading)) {
        section.take_as("integrator", names.front());
    } else {
        choice = section.choose("integrator", names);
    }
    const IntegratorKind kind =
        suited_to_scheme(choice == 0 ? automatic_integrator(description) : static_cast<IntegratorKind>(choice - 1),
                         section.origin("integrator"), reading);
    if (const std::string obstacle = kind == IntegratorKind::rkl2 ? obstacle_to_legendre(description) : "";
        !obstacle.empty()) {
        throw InputError(section.origin("integrator"), obstacle);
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
    if (is_one_step(scheme.convection) ||
        (description.time.asks_for_local_steps && scheme.convection == ConvectionKind::muscl)) {
        return IntegratorKind::hancock;
    }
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
    Section section =
        reading.section(table, {"end", "steps", "cfl", "dt", "integrator", "tolerance", "local_steps", "max_steps"});
    TimeSettings& time = reading.result.time;
    read_length(section, reading);
    read_step(section, reading);
    time.asks_for_local_steps = section.is_set("local_steps");
    reading.plan.local_steps_origin = section.origin("local_steps");
    read_integrator(section, reading);
    time.tolerance = reading.formulas.number(section.take_or("tolerance", "1e-3"), Sign::positive);
    if (time.tolerance < least_tolerance) {
        throw InputError(section.origin("tolerance"),
                         fmt::format("this is under {:g}, which round-off would swamp. Give a number such as 1e-5",
                                     least_tolerance));
    }
    time.max_steps = read_max_steps(section, reading);
}

void settle_local_steps(const Reading& reading) {
    Case& description = reading.result;
    const TimeSettings& time = description.time;
    const Origin& origin = reading.plan.local_steps_origin;
    if (const std::string obstacle = obstacle_to_local_steps(description); !obstacle.empty()) {
        throw InputError(origin, obstacle);
    }
    if (time.dt) {
        throw InputError(time.step_origin,
                         "under local_steps each cell has a dt of its own. Give cfl in its place, or leave both out");
    }
    const IntegratorKind suited = automatic_integrator(description);
    if (time.integrator != suited) {
        throw InputError(origin,
                         fmt::format("local steps cannot take {}{}. Set time.integrator to auto, which is {} here",
                                     integrator_of(time.integrator).name,
                                     description.scheme_name.empty() ? "" : " with " + description.scheme_name,
                                     integrator_of(suited).name));
    }
    description.step_classes = classify_cells(description);
    description.time.may_raise_order = time.may_raise_order && !description.step_classes;
}

}  // namespace fluxmarch
