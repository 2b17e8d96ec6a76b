#pragma once

#include <vector>

#include "host/case/case.hpp"
#include "host/support/errors.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// A slope that is not bounded takes dry land for a surface, and stirs the water beside it. True if it has warned.
inline bool warns_of_shore(const Case& description, const std::vector<FieldStatistics>& fields, Warnings& warnings) {
    const bool is_stirred = description.equation.has_sloping_bed() && !is_bounded(description.scheme) &&
                            fields.front().min <= 0 && fields.front().max > 0;
    if (is_stirred) {
        warnings.add(
            description.scheme_name +
            " stirs still water at a shore, and this case has dry land. muscl with its default limiter does not");
    }
    return is_stirred;
}

}  // namespace fluxmarch
