#include <fmt/format.h>

#include "host/data/finer_run.hpp"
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
        for (const PlannedRegion& region : reading.data.regions) {
            if (const Value* const own = region.table.find("initial")) {
                throw InputError(own->origin,
                                 "initial.file already gives every cell its value. Read that file under [data], and "
                                 "use its name in a formula");
            }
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
        reading.result.initial.push_back(
            reading.formulas.formula(sign == Sign::positive ? section.require(field, "1") : section.take_or(field, "0"),
                                     Depends::on_place_and_time, sign));
    }
    const auto read = [&](const Value& entry) {
        return read_field_list(entry, {FieldListRole::state, Depends::on_place_and_time}, reading);
    };
    reading.result.initial = with_regions("initial", reading.result.initial, read, reading);
    for (CaseFormula& formula : reading.result.initial) {
        formula.expression = formula.expression.substituted(Op::t, 0);
    }
}

void read_exact(const Value& table, const Reading& reading) {
    const Names fields = keys_of_fields(reading.result);
    Names keys = fields;
    keys.emplace_back("file");
    const bool is_gas = reading.result.equation.info.name == "gas";
    if (is_gas) {
        keys.insert(keys.end(), {"riemann", "at"});
    }
    Section section = reading.section(table, keys);
    if (table.items.empty()) {
        return;
    }
    if (section.has("file")) {
        for (const Value& entry : table.items) {
            section.refuse_both("file", entry.name != "file" ? entry.name : "");
        }
        reading.data.exact_origin = section.origin("file");
        reading.result.exact_file = take_input(section, reading.result, reading.warnings);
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

void place_finer_run(const Reading& reading) {
    Case& result = reading.result;
    if (result.exact_file.empty()) {
        return;
    }
    const Origin& origin = reading.data.exact_origin;
    for (List<double>& means : read_finer_run(result.exact_file, result, reading.data.cells)) {
        const auto data = std::make_shared<FieldData>(origin);
        data->set(reading.data.cells.field_of(std::move(means), true));
        result.exact.push_back(reading.formulas.entered(Expression::of_data(data), Sign::any, origin));
    }
    if (const std::optional<double> end = end_of_run_beside(result.exact_file);
        end && result.time.end && std::abs(*end - *result.time.end) > 1e-9 * *end) {
        reading.warnings.add(origin, fmt::format("the summary beside this file is of a run that ended at t = {:g}, and "
                                                 "this one ends at {:g}. Give both the same end",
                                                 *end, *result.time.end));
    }
}

}  // namespace fluxmarch
