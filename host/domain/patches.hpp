// What boxes and other meshes share as they give each boundary face its condition.
#pragma once

#include <limits>

#include <fmt/format.h>

#include "host/case/bad_value.hpp"
#include "host/case/case.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

constexpr PatchNumber no_patch = std::numeric_limits<PatchNumber>::max();

// Gives a face to a condition if its `where` holds at the centre, and says whether it did.
template <class Describe>
bool pick_face(const Case& description, PatchNumber patch, const Point& centre, PatchNumber& face,
               const Describe& describe) {
    const BoundaryCondition& condition = description.boundaries[patch];
    const double holds = (*condition.where)({centre});
    if (!std::isfinite(holds)) {
        throw InputError(condition.origin, "where " + complaint_about(false, Sign::any, " on " + describe()));
    }
    if (holds != 0 && face != no_patch) {
        throw InputError(condition.origin, fmt::format("{} is picked both here and by {}. Narrow the where of one",
                                                       describe(), description.boundaries[face].origin.key));
    }
    face = holds != 0 ? patch : face;
    return holds != 0;
}

inline void warn_of_no_faces(const BoundaryCondition& condition, Warnings& warnings) {
    warnings.add(condition.origin, "this condition has no effect, since it gets no faces");
}

[[noreturn]] inline void refuse_bare_faces(const Case& description, const Names& bare, const Names& names) {
    throw InputError(description.boundaries_origin,
                     fmt::format("there is no condition on {}. Add [boundary.NAME] with a type, where NAME is "
                                 "{}default for all that are left",
                                 list_of(bare, "and"), names.empty() ? "" : list_of(names, "or") + ", or "));
}

}  // namespace fluxmarch
