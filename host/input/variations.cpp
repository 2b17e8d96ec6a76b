#include "host/input/variations.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/case/scheme_tables.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {

Case varied(const Case& original, Names overrides, const Sorter& sort) {
    overrides.emplace_back("output.formats=[]");
    Warnings repeated;
    try {
        return read_case(original.name, *original.settings, overrides, repeated, sort);
    } catch (const InputError& error) {
        // Its place would be one in a text or an option that the user never wrote.
        throw InputError(error.cause());
    }
}

void refuse_other_meshes(const Case& description, const std::string& study) {
    if (!description.initial_data.empty()) {
        throw InputError(fmt::format("{} changes the mesh, and {} fits only this one. Give formulas under [initial]",
                                     study, description.initial_file));
    }
}

std::string scaled_cells(const Box& box, double factor, Index unit) {
    std::vector<Index> cells(box.cells.items, box.cells.items + box.dimension);
    for (Index& count : cells) {
        const double units = std::min(static_cast<double>(count) * factor, 1e18) / static_cast<double>(unit);
        count = std::max<Index>(1, unit * std::llround(units));
    }
    return fmt::format("mesh.cells=[{}]", fmt::join(cells, ","));
}

void scale_given_step(Case& description, double factor) {
    if (description.time.dt) {
        const bool goes_with_square =
            description.equation.diffuses() && description.time.integrator != IntegratorKind::rkl2;
        *description.time.dt /= goes_with_square ? std::max(factor, factor * factor) : factor;
    }
}

Names overrides_for_scheme(const Case& description, const std::string& name) {
    std::map<std::string, Names> known;
    Names names;
    const auto add = [&](const std::string& scheme, const Names& overrides) {
        known[scheme] = overrides;
        names.push_back(scheme);
    };
    if (!description.equation.info.convects) {
        for (const std::string& scheme : names_in(diffusion_rows)) {
            add(scheme, {"scheme.diffusion=" + scheme});
        }
    } else {
        for (const std::string& scheme : names_in(convection_rows)) {
            add(scheme, {"scheme.convection=" + scheme});
        }
        add("sensor", {"scheme.convection=blended", "scheme.blend=sensor"});
        for (const std::string& limiter : limiter_names(description.mesh != nullptr)) {
            add(limiter, {"scheme.convection=muscl", "scheme.limiter=" + limiter});
        }
    }
    const std::optional<std::size_t> found = find_name(name, names);
    if (!found) {
        throw InputError(fmt::format("this case has no scheme {}. {}", in_quotes(name), suggest(name, names)));
    }
    return known.at(names[*found]);
}

}  // namespace fluxmarch
