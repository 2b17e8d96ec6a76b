#include <algorithm>

#include <fmt/format.h>

#include "host/case/host_law.hpp"
#include "host/case/scheme_tables.hpp"
#include "host/input/table_readers.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

Names all_limiter_names() {
    Names names = limiter_names(false);
    for (const char* name : gradient_limiter_names) {
        names.insert(names.end() - 1, std::count(names.begin(), names.end(), name) == 0 ? 1 : 0, name);
    }
    return names;
}

const char* name_of_unstructured(const Reading& reading) {
    return reading.plan.has_tensor ? "a tensor makes any mesh an unstructured one, which" : "an unstructured mesh";
}

void read_limiter(Section& section, const Reading& reading) {
    const bool is_unstructured = reading.plan.connected.has_value();
    const Names names = limiter_names(is_unstructured);
    const Value* const given = section.peek("limiter");
    if (given != nullptr && !find_name(given->text, names)) {
        throw InputError(given->origin, fmt::format("{} cannot carry {}. Use {}",
                                                    is_unstructured ? name_of_unstructured(reading) : "a box",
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

std::vector<ConvectionRow> blending_rows() {
    std::vector<ConvectionRow> rows;
    std::copy_if(convection_rows.begin(), convection_rows.end(), std::back_inserter(rows),
                 [](const ConvectionRow& row) { return row.blends; });
    return rows;
}

Names diffusion_names() {
    Names names = names_in(diffusion_rows);
    names.insert(names.begin(), "auto");
    return names;
}

// The first of each is its default.
const std::map<std::string, Names>& choices() {
    static const std::map<std::string, Names> table{
        {"convection", names_in(convection_rows)},
        {"blend_with", names_in(blending_rows())},
        {"limiter", all_limiter_names()},
        {"diffusion", diffusion_names()},
        {"diffusivity_mean", {"auto", "harmonic", "arithmetic"}},
        {"quadrature", Names(quadrature_names.begin(), quadrature_names.end())}};
    return table;
}

// On a linear law the fluxes of all scalar laws agree, so it lets any of them pass.
Names riemann_names(const EquationInfo& info) {
    Names names = info.riemann_names;
    for (int row = 0; row < static_cast<int>(equation_names().size()) && info.is_linear; ++row) {
        const EquationInfo other = describe_equation(row, 1);
        for (const std::string& name : other.is_system ? Names{} : other.riemann_names) {
            names.insert(names.end(), std::count(names.begin(), names.end(), name) == 0 ? 1 : 0, name);
        }
    }
    return names;
}

int choose(Section& section, const std::string& key) { return section.choose(key, choices().at(key)); }

MeshKind mesh_kind(const Reading& reading) {
    return kind_of_mesh(reading.plan.connected.has_value(), reading.result.box);
}

template <class Table>
auto carried_row(const Section& section, const std::string& key, const Table& rows, int choice,
                 const Reading& reading) {
    const auto chosen = rows[static_cast<std::size_t>(choice)];
    const MeshKind mesh = mesh_kind(reading);
    const EquationInfo& info = reading.result.equation.info;
    const auto fits = [&](const auto& row) { return row.mesh >= mesh && carries(row, info); };
    if (!fits(chosen)) {
        Names carried;
        for (const auto& row : rows) {
            carried.insert(carried.end(), fits(row) ? 1 : 0, row.name);
        }
        const char* const of_mesh = mesh == MeshKind::unstructured ? name_of_unstructured(reading) : "a stretched box";
        EquationInfo conservative = info;
        conservative.has_nonconservative_term = false;
        const char* const of_law = carries(chosen, conservative) ? "a law that has no conservation form" : "a system";
        throw InputError(section.origin(key),
                         fmt::format("{} cannot carry {}. Use {}", chosen.mesh < mesh ? of_mesh : of_law, chosen.name,
                                     list_of(carried, "or")));
    }
    return chosen;
}

template <class Table>
auto choose_row(Section& section, const std::string& key, const Table& rows, const Reading& reading) {
    return carried_row(section, key, rows, choose(section, key), reading);
}

void read_blend(Section& section, const Reading& reading) {
    Scheme& scheme = reading.result.scheme;
    const Value blend = section.take_or("blend", "0.5");
    const ConvectionRow partner = choose_row(section, "blend_with", blending_rows(), reading);
    const bool is_wide = partner.kind == ConvectionKind::wide;
    const std::string with = is_wide ? fmt::format(", with {}", partner.name) : "";
    scheme.curvature = partner.curvature;
    if (are_alike(blend.text, "sensor")) {
        scheme.convection = is_wide ? ConvectionKind::wide_sensor : ConvectionKind::sensor;
        reading.result.scheme_name += fmt::format(" (sensor{})", with);
        return;
    }
    const bool is_slip = near_miss(blend.text, {"sensor"}).has_value();
    scheme.convection = partner.kind;
    scheme.blend = is_slip ? -1 : reading.formulas.number(blend);
    if (scheme.blend < 0 || scheme.blend > 1) {
        throw InputError(blend.origin, fmt::format("this is {}. Give a number from 0 (upwind) to 1 ({}), or \"sensor\"",
                                                   blend.describe(), partner.name));
    }
    reading.result.scheme_name += fmt::format(" ({:g}{})", scheme.blend, with);
}

void read_convection(Section& section, const Reading& reading) {
    const ConvectionRow row = choose_row(section, "convection", convection_rows, reading);
    Scheme& scheme = reading.result.scheme;
    scheme = {row.kind, 1, row.curvature, row.peclet_weighting};
    reading.result.scheme_name = row.name;
    scheme.has_classic_weights = reading.result.scheme_name == "weno5-js";
    scheme.is_in_waves = row.kind == ConvectionKind::weno5 && reading.result.equation.info.has_waves;
    if (row.kind == ConvectionKind::muscl) {
        read_limiter(section, reading);
    } else if (reading.result.scheme_name == "blended") {
        read_blend(section, reading);
    } else if (row.kind == ConvectionKind::nodal && mesh_kind(reading) == MeshKind::even_box) {
        scheme.convection = ConvectionKind::blended;
    } else if (row.kind == ConvectionKind::nodal) {
        reading.warnings.add(section.origin("convection"),
                             "on an uneven mesh central-nodal grows at any step unless diffusion holds it. central "
                             "does not");
    }
}

void read_diffusion(Section& section, const Reading& reading) {
    Scheme& scheme = reading.result.scheme;
    reading.plan.diffusion_origin = section.origin("diffusion");
    const Value* const given = section.peek("diffusion");
    const int row_number = given != nullptr ? choice_of(*given, choices().at("diffusion")) - 1 : -1;
    if (row_number < 0) {
        choose(section, "diffusion");
    } else if (scheme.peclet_weighting == PecletWeighting::none ||
               diffusion_rows.data()[row_number].third_difference == 0) {
        // A(Pe) weights a flux between two cells, so a wide stencil is left to be reported as idle.
        const DiffusionRow row =
            carried_row(section, "diffusion", diffusion_rows, choose(section, "diffusion") - 1, reading);
        scheme.third_difference = row.third_difference;
        reading.plan.wants_bounded_diffusion = row.is_bounded;
        reading.result.diffusion_name = row_number > 0 ? row.name : "";
    }
    // The harmonic mean is exact for layers, but it would freeze a front where a diffusivity of q is zero.
    const std::string mean =
        choices().at("diffusivity_mean")[static_cast<std::size_t>(choose(section, "diffusivity_mean"))];
    scheme.takes_arithmetic_mean =
        mean == "auto" ? variables_of(reading.result.equation.diffusivities).has(Op::q) : mean == "arithmetic";
}

bool tames_shocks(const Scheme& scheme) {
    return is_bounded(scheme) || scheme.gradient_limiter == GradientLimiter::venkatakrishnan ||
           scheme.convection == ConvectionKind::weno5 || scheme.convection == ConvectionKind::wide_sensor;
}

}  // namespace

void read_scheme(const Value& table, const Reading& reading) {
    Section section = reading.section(table, {"convection", "blend", "blend_with", "limiter", "riemann", "diffusion",
                                              "diffusivity_mean", "quadrature"});
    Case& result = reading.result;
    const EquationInfo& info = result.equation.info;
    // A misspelled value is an error even where its key has no effect.
    for (const Value& entry : table.items) {
        if (const auto found = choices().find(entry.name); found != choices().end()) {
            choice_of(entry, found->second);
        } else if (entry.name == "riemann") {
            choice_of(entry, riemann_names(info));
        }
    }
    result.scheme.convection = ConvectionKind::upwind;
    reading.plan.convection_origin = section.origin("convection");
    if (info.convects) {
        read_convection(section, reading);
    }
    if (!info.is_linear) {
        result.scheme.riemann = section.choose("riemann", info.riemann_names);
    }
    if (result.equation.diffuses()) {
        read_diffusion(section, reading);
    }
    // The mean depth of a cell on a shore does not lie level over its mean bed, so a lake would not start at rest.
    const bool has_shores = result.equation.has_sloping_bed();
    result.scheme.quadrature = static_cast<Quadrature>(
        has_shores && !section.has("quadrature")
            ? choice_of(section.take_or("quadrature", R"("midpoint")"), choices().at("quadrature"))
            : choose(section, "quadrature"));
    section.warn_of_idle_keys("with this equation and scheme", reading.warnings);

    if (!info.is_linear && !result.equation.diffuses() && !tames_shocks(result.scheme)) {
        reading.warnings.add(section.origin("convection"),
                             result.scheme_name +
                                 " has no limiter, so it oscillates or diverges at a shock. "
                                 "muscl with a limiter does not");
    }
}

}  // namespace fluxmarch
