// One reader for each table of a case. Each may look at what those above it have read.
#pragma once

#include "host/case/formula_reader.hpp"
#include "host/case/section.hpp"

namespace fluxmarch {

struct Reading {
    Case& result;
    FormulaReader& formulas;
    Warnings& warnings;

    Section section(const Value& table, const Names& keys) const { return {table, keys, result.text}; }
};

void read_mesh(const Value& table, const Reading& reading);
void read_equation(const Value& table, const Reading& reading);
void read_scheme(const Value& table, const Reading& reading);
void read_time(const Value& table, const Reading& reading);
void read_initial(const Value& table, const Reading& reading);
void read_exact(const Value& table, const Reading& reading);
void read_boundaries(const Value& table, const Reading& reading);
void read_output(const Value& table, const Reading& reading);

}  // namespace fluxmarch
