// Feeds any bytes to a parser, and on to what takes its result. Only a refusal of bad input may stop them.
#pragma once

#include <cmath>
#include <sstream>
#include <stdexcept>

#include "host/formula/compiler.hpp"
#include "host/formula/derivative.hpp"
#include "host/formula/parser.hpp"
#include "host/input/load.hpp"
#include "host/mesh/connect.hpp"
#include "host/mesh/readers.hpp"
#include "host/problem/problem.hpp"
#include "host/text/csv_rows.hpp"

namespace fluxmarch::test {

inline void feed_formula(const std::string& bytes) {
    const Expression formula = parse_formula(bytes);
    formula({{{0.3, -2, 0}}, 1});
    compile(formula, Box{3, {{4, 3, 2}}});
    derivative(formula, Op::q);
}

inline void feed_case(const std::string& bytes) {
    Warnings warnings;
    const Case description = load_case({"case", "case.toml", bytes}, {}, warnings);
    if (description.box.cells[0] + description.box.cells[1] + description.box.cells[2] < 1000) {
        make_problem(description);
    }
    try {
        load_case({"case", "case.toml", description.text}, {}, warnings);
    } catch (const InputError& error) {
        throw std::logic_error(std::string("the written case does not read back: ") + error.what());
    }
}

inline void feed_csv(const std::string& bytes) {
    std::istringstream file(bytes);
    std::size_t sound_rows = 0;
    const std::size_t rows = read_csv_rows(
        file, "data.csv", bytes.size() % 2 == 0 ? Names{"q"} : Names{"u", "v"}, {"x"}, 20,
        [&](const std::vector<double>& row, int /*line*/) { sound_rows += std::isfinite(row.front()) ? 1 : 0; });
    if (sound_rows != std::min<std::size_t>(rows, 20)) {
        throw std::logic_error("a row of the table gave no number");
    }
}

inline void parse_or_refuse(const std::string& parser, const std::string& bytes) {
    try {
        if (parser == "gmsh" || parser == "su2") {
            connect(read_elements(bytes, "mesh"), sort_on_host);
        } else {
            (parser == "formula" ? feed_formula : (parser == "case" ? feed_case : feed_csv))(bytes);
        }
    } catch (const InputError&) {
        // A refusal is a right answer.
    } catch (const FormulaError&) {
        if (parser != "formula") {
            throw;
        }
    }
}

}  // namespace fluxmarch::test
