#include <fmt/format.h>

#include "host/case/bad_value.hpp"
#include "host/input/table_readers.hpp"

// A diffusivity as a number or a tensor, in the whole mesh and in its regions.

namespace fluxmarch {
namespace {

struct Conductivity {
    FieldFormulas of_fields;
    // As in Equation, or empty.
    FieldFormulas tensor{};
};

// The mean of the diagonal, or -1 if some principal minor is negative by more than data are rounded.
Expression size_of_tensor(const std::vector<std::vector<Expression>>& rows) {
    Scope scope;
    std::string is_sound = "1";
    for (std::size_t row = 0; row < 3; ++row) {
        for (std::size_t column = 0; column < 3; ++column) {
            scope[fmt::format("k{}{}", row, column)] = std::max(row, column) < rows.size() ? rows[row][column] : 0;
        }
    }
    scope["trace"] = parse_formula("k00 + k11 + k22", scope);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        is_sound += fmt::format(" && k{0}{0} >= 0", row);
        for (std::size_t column = row + 1; column < rows.size(); ++column) {
            is_sound += fmt::format(" && k{0}{1}^2 <= k{0}{0}*k{1}{1}*(1 + 1e-5)", row, column);
            is_sound += rows[row][column].same_as(rows[column][row])
                            ? ""
                            : fmt::format(" && abs(k{0}{1} - k{1}{0}) <= 1e-6*trace", row, column);
        }
    }
    is_sound +=
        rows.size() == 3 ? " && k00*k11*k22*(1 + 1e-5) + 2*k01*k12*k02 >= k00*k12^2 + k11*k02^2 + k22*k01^2" : "";
    return parse_formula(fmt::format("if({}, trace/{}, -1)", is_sound, rows.size()), scope);
}

Conductivity read_tensor(const Value& value, const Reading& reading) {
    const int dimension = reading.result.box.dimension;
    const std::vector<Value> lists = items_of(value);
    const auto is_row = [&](const Value& list) { return static_cast<int>(items_of(list).size()) == dimension; };
    if (static_cast<int>(lists.size()) != dimension || !std::all_of(lists.begin(), lists.end(), is_row)) {
        throw InputError(
            value.origin,
            fmt::format(
                "this needs {0} rows of {0} entries on a {0}-D mesh. Write a line such as diffusivity_tensor = {1}",
                dimension,
                std::array{"[[1]]", "[[2, 1], [1, 2]]", "[[2, 1, 0], [1, 2, 0], [0, 0, 1]]"}.data()[dimension - 1]));
    }
    std::vector<std::vector<Expression>> rows;
    Conductivity result;
    for (const Value& list : lists) {
        std::vector<Expression>& row = rows.emplace_back();
        for (const Value& item : items_of(list)) {
            if (reading.formulas.variables_in(item).has(Op::q)) {
                throw InputError(value.origin,
                                 "a tensor cannot depend on the fields. Write it without them, or give diffusivity");
            }
            const CaseFormula entry = reading.formulas.formula(item, Depends::on_place_and_time);
            row.push_back(entry.expression);
            result.tensor.insert(result.tensor.end(), row.size() >= rows.size() && dimension > 1 ? 1 : 0, entry);
        }
    }
    Expression size;
    try {
        size = dimension > 1 ? size_of_tensor(rows) : rows.front().front();
    } catch (const FormulaError& error) {
        throw InputError(value.origin, std::string("the test of this tensor is too large: ") + error.what());
    }
    if (size.is_constant() && !(size.value() >= 0)) {
        throw InputError(value.origin, complaint_about_tensor(""));
    }
    result.of_fields.assign(reading.result.fields.size(),
                            reading.formulas.entered(size, Sign::not_negative, value.origin));
    return result;
}

Conductivity read_scalars(const Value& value, const Reading& reading) {
    Conductivity result{read_field_list(value, {FieldListRole::coefficient, Depends::on_all}, reading)};
    const int dimension = reading.result.box.dimension;
    if (!reading.plan.has_tensor || dimension == 1) {
        return result;
    }
    const CaseFormula& first = result.of_fields.front();
    if (first.expression.variables().has(Op::q) || result.of_fields.back().id != first.id) {
        throw InputError(value.origin,
                         "beside a diffusivity_tensor, all fields share one diffusivity that does not depend on them. "
                         "Give one such formula");
    }
    for (int row = 0; row < dimension; ++row) {
        result.tensor.push_back(first);
        result.tensor.resize(result.tensor.size() + static_cast<std::size_t>(dimension - 1 - row));
    }
    return result;
}

}  // namespace

void read_diffusivities(Section& section, const Reading& reading) {
    section.refuse_both("diffusivity", "diffusivity_tensor");
    const Value* const tensor = section.take("diffusivity_tensor");
    const Conductivity whole =
        tensor != nullptr ? read_tensor(*tensor, reading) : read_scalars(section.take_or("diffusivity", "0"), reading);
    std::map<const PlannedRegion*, Conductivity> of_regions;
    for (PlannedRegion& region : reading.data.regions) {
        region.used_keys.insert({"diffusivity", "diffusivity_tensor"});
        if (const Value* const own = region.table.find("diffusivity_tensor")) {
            of_regions[&region] = read_tensor(*own, reading);
        } else if (const Value* const scalars = region.table.find("diffusivity")) {
            of_regions[&region] = read_scalars(*scalars, reading);
        }
    }
    const auto merged = [&](FieldFormulas Conductivity::*part) {
        const auto read = [&](const PlannedRegion& region) {
            return of_regions.count(&region) > 0 ? std::optional(of_regions[&region].*part) : std::nullopt;
        };
        return merge_regions("diffusivity", whole.*part, read, reading);
    };
    Equation& equation = reading.result.equation;
    equation.diffusivities = merged(&Conductivity::of_fields);
    equation.diffusivity_tensor = equation.diffuses() ? merged(&Conductivity::tensor) : FieldFormulas{};
}

}  // namespace fluxmarch
