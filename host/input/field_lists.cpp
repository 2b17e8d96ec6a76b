// Keys that hold an entry for each field, in whichever table.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/input/table_readers.hpp"

namespace fluxmarch {

std::vector<Value> items_for_fields(const Value& value, const Names& names, bool may_be_shared) {
    std::vector<Value> items = items_of(value);
    if (value.kind != Value::Kind::list && may_be_shared) {
        items.assign(names.size(), value);
    }
    if (items.size() != names.size()) {
        throw InputError(value.origin,
                         fmt::format("this has {}, and needs {}. Give a list in the order [{}]{}{}",
                                     counted(static_cast<double>(items.size()), "value"), names.size(),
                                     fmt::join(names, ", "), may_be_shared ? ", or one entry without brackets" : "",
                                     hint_at_decimal_comma(value, names.size())));
    }
    return items;
}

std::vector<CaseFormula> read_field_list(const Value& value, const FieldListRules& rules, const Reading& reading) {
    const Case& description = reading.result;
    const Equation& equation = description.equation;
    Names names = description.fields;
    for (std::size_t field = 0; field < names.size() && rules.role == FieldListRole::source; ++field) {
        names[field] = description.total_name(field);
    }
    // A coefficient must be the same in every direction.
    const bool is_one = names.size() == 1 || (equation.has_velocity() && rules.role == FieldListRole::coefficient);
    // No one value suits a vector, but for 0, which is the default of a source and of a gradient.
    const bool may_be_shared = is_one || !equation.has_velocity() || value.to_toml() == "0";
    const std::vector<Value> items =
        is_one ? std::vector(names.size(), lone_item(value)) : items_for_fields(value, names, may_be_shared);

    std::vector<CaseFormula> formulas(names.size());
    const CaseFormula* shared = nullptr;
    for (std::size_t field = 0; field < names.size(); ++field) {
        if (!rules.is_needed.empty() && !rules.is_needed[field]) {
            continue;
        }
        Sign sign = rules.role == FieldListRole::coefficient ? Sign::not_negative : Sign::any;
        sign = rules.role == FieldListRole::state ? equation.info.fields[field].sign : sign;
        formulas[field] = shared != nullptr && shared->sign == sign
                              ? *shared
                              : reading.formulas.formula(items[field], rules.depends, sign);
        shared = is_one || value.kind != Value::Kind::list ? &formulas[field] : nullptr;
    }
    return formulas;
}

}  // namespace fluxmarch
