// Feeds any bytes to a parser, and on to what takes its result. Only a refusal of bad input may stop them.
#pragma once

#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>

#include <fmt/format.h>

#include "host/data/table_data.hpp"
#include "host/data/vtk_field.hpp"
#include "host/formula/compiler.hpp"
#include "host/formula/derivative.hpp"
#include "host/formula/parser.hpp"
#include "host/input/load.hpp"
#include "host/mesh/connect.hpp"
#include "host/mesh/readers.hpp"
#include "host/problem/problem.hpp"
#include "host/text/csv_rows.hpp"
#include "host/text/read_file.hpp"
#include "host/vtk/data_set.hpp"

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

inline void feed_data(const std::string& bytes) {
    std::istringstream file(bytes);
    Warnings warnings;
    const DataTable table = read_table(file, "data.csv", {"q", {}}, warnings);
    if (table.has_places()) {
        grids_of(table).fields.front()->value({{0.3, 0.6, 0}});
    } else if (!table.times.empty()) {
        series_of(table, bytes.size() % 2 == 0, warnings)->stops(1e-3);
    }
}

inline void feed_vtk(const std::string& bytes) {
    if (is_vtk_collection(bytes)) {
        read_vtk_collection(bytes, "all.pvd");
    } else if (bytes.size() % 2 == 0) {
        VtkFieldReader({"d", 0}).read(bytes, "field.vtu")->value({{0.3, 0.6, 0.1}});
    } else {
        connect(read_elements(bytes, "mesh.vtu"), sort_on_host);
    }
}

inline void feed_packed(const std::string& bytes) {
    const std::filesystem::path path = std::filesystem::temp_directory_path() / fmt::format("packed-{}", getpid());
    std::ofstream(path, std::ios::binary) << bytes;
    const std::shared_ptr<void> remover(nullptr, [&](void* /*nothing*/) { std::filesystem::remove(path); });
    read_file(path.string(), 1 << 20, "a file");
}

inline void feed_mesh(const std::string& bytes) { connect(read_elements(bytes, "mesh"), sort_on_host); }

inline void parse_or_refuse(const std::string& parser, const std::string& bytes) {
    try {
        const std::map<std::string, void (*)(const std::string&)> feeders{
            {"case", feed_case}, {"csv", feed_csv},       {"data", feed_data}, {"formula", feed_formula},
            {"gmsh", feed_mesh}, {"packed", feed_packed}, {"su2", feed_mesh},  {"vtk", feed_vtk}};
        feeders.at(parser)(bytes);
    } catch (const InputError&) {
        // A refusal is a right answer.
    } catch (const FormulaError&) {
        if (parser != "formula") {
            throw;
        }
    }
}

}  // namespace fluxmarch::test
