// equation.fields.
#include <fmt/format.h>

#include "host/case/host_law.hpp"
#include "host/formula/tokens.hpp"
#include "host/input/table_readers.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t longest_field_name = 64;

bool takes_field_names(const Value* type) {
    const Names names = equation_names();
    const auto found = type != nullptr ? find_name(type->text, equation_types()) : std::nullopt;
    const auto row = found ? std::find(names.begin(), names.end(), equation_types()[*found]) : names.end();
    return row != names.end() && describe_equation(static_cast<int>(row - names.begin()), 1).takes_field_names;
}

// Why a field cannot have this name, or nothing. Columns and files are told apart without regard to letter case.
std::string obstacle_to_name(const std::string& name, const Names& earlier) {
    const auto alike_among = [&](const Names& names) {
        return std::any_of(names.begin(), names.end(),
                           [&](const std::string& other) { return are_alike(name, other); });
    };
    if (!is_name(name) || name.size() > longest_field_name) {
        return fmt::format("is no name for a field. Use up to {} letters, digits and _, and start with a letter",
                           longest_field_name);
    }
    if (alike_among(earlier)) {
        return "is listed twice, or too like an earlier name. Give each field a name of its own";
    }
    if ((name != "q" && built_in_names().count(name) > 0) || is_function_name(name)) {
        return "already has a meaning in formulas. Choose another name";
    }
    if (alike_among({"x", "y", "z", "volume"})) {
        return "would be taken for a column that final.csv already has. Choose another name";
    }
    if (alike_among({"step", "residual"})) {
        return "is the name of a plot in the report. Choose another name";
    }
    return alike_among({"file"}) ? "is a key under [initial]. Choose another name" : "";
}

}  // namespace

Names equation_types() {
    Names names = equation_names();
    names.erase(std::unique(names.begin(), names.end()), names.end());
    return names;
}

Names read_field_names(const Value& equation) {
    const Value* const list = equation.find("fields");
    if (list == nullptr || !takes_field_names(equation.find("type"))) {
        return {};
    }
    const std::vector<Value> items = items_of(*list);
    if (items.empty() || items.size() > most_fields) {
        throw InputError(list->origin, fmt::format(R"(this has {}. Give 1 to {}, as in fields = ["a", "b"])",
                                                   counted(static_cast<double>(items.size()), "name"), most_fields));
    }
    Names names;
    for (const Value& item : items) {
        if (const std::string obstacle = obstacle_to_name(text_of(item), names); !obstacle.empty()) {
            throw InputError(item.origin, in_quotes(item.text) + " " + obstacle);
        }
        names.push_back(item.text);
    }
    return names;
}

}  // namespace fluxmarch
