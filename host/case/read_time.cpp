#include <fmt/core.h>

#include "host/case/scheme_traits.hpp"
#include "host/case/table_readers.hpp"

namespace fluxmarch {
namespace {

IntegratorKind automatic_integrator(const Scheme& scheme) {
    if (scheme.convection == ConvectionKind::upwind) {
        return IntegratorKind::euler;
    }
    return uses_slopes(scheme) ? IntegratorKind::ssprk2 : IntegratorKind::ssprk3;
}

IntegratorKind read_integrator(Section& section, const Scheme& scheme) {
    Names names{"auto"};
    for (const Integrator& integrator : integrators) {
        names.emplace_back(integrator.name);
    }
    const int choice = section.choose("integrator", names);
    return choice == 0 ? automatic_integrator(scheme) : static_cast<IntegratorKind>(choice - 1);
}

void read_length(Section& section, const Reading& reading) {
    TimeSettings& time = reading.result.time;
    section.refuse_both("end", "steps");
    if (const Value* const steps = section.take("steps")) {
        time.steps = reading.formulas.whole_number(*steps, 0);
        time.length_origin = steps->origin;
    } else {
        time.end = reading.formulas.number(section.require("end", "1, or steps = 100"), Sign::not_negative);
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

void read_time(const Value& table, const Reading& reading) {
    Section section = reading.section(table, {"end", "steps", "cfl", "dt", "integrator", "max_steps"});
    TimeSettings& time = reading.result.time;
    read_length(section, reading);
    read_step(section, reading);
    time.integrator = read_integrator(section, reading.result.scheme);
    time.max_steps = reading.formulas.whole_number(section.take_or("max_steps", "1_000_000_000"), 1);
}

}  // namespace fluxmarch
