#include "host/march/divergence.hpp"

#include "host/problem/observations.hpp"

namespace fluxmarch {
namespace {

std::string describe_growth(const std::string& field, double size, bool has_stalled) {
    if (!std::isfinite(size)) {
        return field + " is not finite";
    }
    return has_stalled ? "the time step has shrunk to nothing, and " + field + " is largest"
                       : field + " has grown over 1e12 times";
}

}  // namespace

Divergence locate_divergence(const Case& description, Marcher& marcher, const Clock& clock,
                             std::optional<std::size_t> failed_species, bool has_stalled) {
    const std::optional<Extreme> unphysical = unphysical_value(description, marcher);
    const Extreme worst = unphysical ? *unphysical : largest_value(description, marcher, failed_species);
    const std::string& field = description.fields[worst.field];
    return {clock.steps, clock.time(), description.centre(worst.cell),
            unphysical ? field + " is no longer positive" : describe_growth(field, worst.size, has_stalled)};
}

}  // namespace fluxmarch
