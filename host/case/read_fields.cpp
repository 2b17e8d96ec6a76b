#include "host/case/table_readers.hpp"

namespace fluxmarch {

void read_initial(const Value& table, const Reading& reading) {
    Section section = reading.section(table, reading.result.fields);
    for (const std::string& field : reading.result.fields) {
        // t is allowed, so that one constant can be both the initial and the exact solution.
        CaseFormula formula = reading.formulas.formula(section.take_or(field, "0"), Depends::on_place_and_time);
        formula.expression = formula.expression.substituted(Op::t, 0);
        reading.result.initial.push_back(formula);
    }
}

void read_exact(const Value& table, const Reading& reading) {
    Section section = reading.section(table, reading.result.fields);
    if (table.items.empty()) {
        return;
    }
    for (const std::string& field : reading.result.fields) {
        reading.result.exact.push_back(
            reading.formulas.formula(section.require(field, "\"sin(x - t)\""), Depends::on_place_and_time));
    }
}

}  // namespace fluxmarch
