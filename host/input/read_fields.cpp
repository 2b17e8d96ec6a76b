#include "host/input/input_file.hpp"
#include "host/input/table_readers.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

// Keys are read in lower case, whatever the case of a field's name.
Names keys_of_fields(const Case& description) {
    Names keys;
    std::transform(description.fields.begin(), description.fields.end(), std::back_inserter(keys),
                   [](const std::string& name) { return lower_case(name); });
    return keys;
}

}  // namespace

void read_initial(const Value& table, const Reading& reading) {
    const Names fields = keys_of_fields(reading.result);
    Names keys = fields;
    keys.emplace_back("file");
    Section section = reading.section(table, keys);
    if (section.has("file")) {
        for (const std::string& field : fields) {
            section.refuse_both("file", field);
        }
        reading.result.initial_file_origin = section.peek("file")->origin;
        reading.result.initial_file = take_input(section, reading.result, reading.warnings);
        for (std::size_t field = 0; field < reading.result.fields.size(); ++field) {
            reading.result.initial.push_back({0.0, reading.result.equation.info.fields[field].sign});
        }
        return;
    }
    for (const std::string& field : fields) {
        const Sign sign = reading.result.equation.info.fields[reading.result.initial.size()].sign;
        // t is allowed, so that one constant can be both the initial and the exact solution.
        CaseFormula formula =
            reading.formulas.formula(sign == Sign::positive ? section.require(field, "1") : section.take_or(field, "0"),
                                     Depends::on_place_and_time, sign);
        formula.expression = formula.expression.substituted(Op::t, 0);
        reading.result.initial.push_back(formula);
    }
}

void read_exact(const Value& table, const Reading& reading) {
    const Names fields = keys_of_fields(reading.result);
    Names keys = fields;
    const bool is_gas = reading.result.equation.info.name == "gas";
    if (is_gas) {
        keys.insert(keys.end(), {"riemann", "at"});
    }
    Section section = reading.section(table, keys);
    if (table.items.empty()) {
        return;
    }
    if (is_gas && section.has("riemann")) {
        for (const std::string& field : fields) {
            section.refuse_both("riemann", field);
        }
        reading.result.exact = read_shock_tube(section, reading);
        return;
    }
    for (const std::string& field : fields) {
        reading.result.exact.push_back(
            reading.formulas.formula(section.require(field, "\"sin(x - t)\""), Depends::on_place_and_time));
    }
    section.warn_of_idle_keys("without riemann", reading.warnings);
}

}  // namespace fluxmarch
