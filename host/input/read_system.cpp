// What cases of several fields need, in whichever table.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/input/table_readers.hpp"

namespace fluxmarch {

Sign sign_of_field(const Case& description, std::size_t field) {
    const bool is_outer = field == 0 || field + 1 == description.fields.size();
    return description.equation.kind == EquationKind::gas && is_outer ? Sign::positive : Sign::any;
}

std::vector<CaseFormula> read_field_list(const Value& value, Depends depends, bool is_state, const Reading& reading) {
    const Case& description = reading.result;
    const Names& names = is_state || description.conserved.empty() ? description.fields : description.conserved;
    std::vector<Value> items = items_of(value);
    // A lone 0 serves all fields, since it is the default of a source and of a gradient.
    if (value.to_toml() == "0") {
        items.assign(names.size(), value);
    }
    if (items.size() != names.size()) {
        throw InputError(value.origin, fmt::format("this has {}, and needs {}. Give a list in the order [{}]{}",
                                                   counted(static_cast<double>(items.size()), "value"), names.size(),
                                                   fmt::join(names, ", "), hint_at_decimal_comma(value, names.size())));
    }
    std::vector<CaseFormula> formulas;
    for (const Value& item : items) {
        formulas.push_back(reading.formulas.formula(
            item, depends, is_state ? sign_of_field(description, formulas.size()) : Sign::any));
    }
    return formulas;
}

void refuse_unfit_mesh(const Reading& reading) {
    const Case& description = reading.result;
    if (!description.mesh) {
        return;
    }
    if (!reading.plan.area.is(1)) {
        throw InputError(reading.plan.area_origin,
                         "a gas needs a cross-section of 1. Take this out, or use a 2-D mesh");
    }
    if (description.mesh->is_dual && description.equation.diffuses()) {
        throw InputError(reading.plan.volumes_origin,
                         "viscous vector-burgers needs control volumes that are cells. Use \"cell\"");
    }
    for (const Join& join : description.mesh->joins) {
        if (join.turn[0][0] + join.turn[1][1] + join.turn[2][2] < 3 - 1e-12) {
            throw InputError(description.boundaries_origin,
                             "the periodic sides of a system must be parallel, since its velocity is not turned. Use "
                             "symmetry, or mesh the whole ring");
        }
    }
}

}  // namespace fluxmarch
