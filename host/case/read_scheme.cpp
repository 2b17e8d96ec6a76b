#include <algorithm>

#include <fmt/core.h>

#include "host/case/scheme_traits.hpp"
#include "host/case/table_readers.hpp"
#include "kernels/fluxes/riemann_table.hpp"

namespace fluxmarch {
namespace {

Names limiter_names(bool is_unstructured) {
    return is_unstructured ? Names(gradient_limiter_names.begin(), gradient_limiter_names.end())
                           : Names(Limiters::names.begin(), Limiters::names.end());
}

Names all_limiter_names() {
    Names names = limiter_names(false);
    names.insert(names.end() - 1, gradient_limiter_names.begin(), gradient_limiter_names.end() - 1);
    return names;
}

void read_limiter(Section& section, const Reading& reading) {
    const bool is_unstructured = reading.plan.connected.has_value();
    const Names names = limiter_names(is_unstructured);
    const Value* const given = section.peek("limiter");
    if (given != nullptr && std::count(names.begin(), names.end(), given->text) == 0) {
        throw InputError(given->origin,
                         fmt::format("{} cannot carry {}. Use {}", is_unstructured ? "an unstructured mesh" : "a box",
                                     given->text, list_of(names, "or")));
    }
    const int choice = section.choose("limiter", names);
    if (is_unstructured) {
        reading.result.scheme.gradient_limiter = static_cast<GradientLimiter>(choice);
    } else {
        reading.result.scheme.limiter = choice;
    }
    reading.result.scheme_name += fmt::format(" ({})", names[static_cast<std::size_t>(choice)]);
}

// The first of each is its default.
const std::map<std::string, Names>& choices() {
    static const std::map<std::string, Names> table{
        {"convection", {"muscl", "upwind", "central", "blended"}},
        {"blend_with", {"central"}},
        {"limiter", all_limiter_names()},
        {"riemann", Names(RiemannFluxes::names.begin(), RiemannFluxes::names.end())},
        {"diffusion", {"central"}},
        {"diffusivity_mean", {"auto"}},
        {"quadrature", {"gauss"}}};
    return table;
}

int choose(Section& section, const std::string& key) { return section.choose(key, choices().at(key)); }

void read_blend(Section& section, const Reading& reading) {
    Scheme& scheme = reading.result.scheme;
    const Value blend = section.take_or("blend", "0.5");
    choose(section, "blend_with");
    if (blend.text == "sensor") {
        scheme.convection = ConvectionKind::sensor;
        reading.result.scheme_name += " (sensor)";
        return;
    }
    const bool is_slip = near_miss(blend.text, {"sensor"}).has_value();
    scheme.convection = ConvectionKind::blended;
    scheme.blend = is_slip ? -1 : reading.formulas.number(blend);
    if (scheme.blend < 0 || scheme.blend > 1) {
        throw InputError(
            blend.origin,
            fmt::format("this is {}. Give a number from 0 (upwind) to 1 (central), or \"sensor\"", blend.describe()));
    }
    reading.result.scheme_name += fmt::format(" ({:g})", scheme.blend);
}

void read_convection(Section& section, const Reading& reading) {
    Scheme& scheme = reading.result.scheme;
    const std::string name = choices().at("convection")[static_cast<std::size_t>(choose(section, "convection"))];
    reading.result.scheme_name = name;
    if (name == "muscl") {
        scheme.convection = ConvectionKind::muscl;
        read_limiter(section, reading);
    } else if (name == "central") {
        scheme = {ConvectionKind::blended, 1};
    } else if (name == "blended") {
        read_blend(section, reading);
    }
}

}  // namespace

void read_scheme(const Value& table, const Reading& reading) {
    Section section = reading.section(table, {"convection", "blend", "blend_with", "limiter", "riemann", "diffusion",
                                              "diffusivity_mean", "quadrature"});
    // A misspelled value is an error even where its key has no effect.
    for (const Value& entry : table.items) {
        if (const auto found = choices().find(entry.name); found != choices().end()) {
            choice_of(entry, found->second);
        }
    }
    Case& result = reading.result;
    result.scheme.convection = ConvectionKind::upwind;
    if (result.equation.kind != EquationKind::diffusion) {
        read_convection(section, reading);
    }
    if (result.equation.kind == EquationKind::burgers) {
        result.scheme.riemann = choose(section, "riemann");
    }
    if (result.equation.diffuses()) {
        choose(section, "diffusion");
        choose(section, "diffusivity_mean");
    }
    choose(section, "quadrature");
    section.warn_of_idle_keys("with this equation and scheme", reading.warnings);

    if (result.equation.kind == EquationKind::burgers && !result.equation.diffuses() && !is_bounded(result.scheme) &&
        result.scheme.gradient_limiter != GradientLimiter::venkatakrishnan) {
        reading.warnings.add(section.origin("convection"),
                             result.scheme_name +
                                 " has no limiter, so it oscillates or diverges at a shock. "
                                 "muscl with a limiter does not");
    }
}

}  // namespace fluxmarch
