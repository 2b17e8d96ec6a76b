// What a march and a steady solve both read off their marcher.
#pragma once

#include "host/case/case.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {

// For each probe, the value of each field.
std::vector<double> read_probes(const Case& description, Marcher& marcher);

// Empty without an exact solution. A faulty one is a warning, since the run itself is sound.
std::vector<ErrorNorms> measure_errors(const Case& description, Marcher& marcher, double time, Warnings& warnings);

// Where a gas's density or pressure is not above 0, if anywhere.
std::optional<Extreme> unphysical_value(const Case& description, Marcher& marcher);
Extreme largest_value(const Case& description, Marcher& marcher);

}  // namespace fluxmarch
