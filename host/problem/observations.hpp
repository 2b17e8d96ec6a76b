// What a march and a steady solve both read off their marcher.
#pragma once

#include "host/case/case.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {

// For each point, the value of each field; NaN outside the mesh.
std::vector<double> read_points(const Case& description, const std::vector<PointStencil>& points, Marcher& marcher);
// The same for each probe.
std::vector<double> read_probes(const Case& description, Marcher& marcher);

// Empty without an exact solution. A faulty one is a warning, since the run itself is sound.
std::vector<ErrorNorms> measure_errors(const Case& description, Marcher& marcher, double time, Warnings& warnings);

// Where a field has lost the sign that it must have, as a gas's pressure may, if anywhere.
std::optional<Extreme> unphysical_value(const Case& description, Marcher& marcher);
// Of any field, or of the one that is given.
Extreme largest_value(const Case& description, Marcher& marcher, std::optional<std::size_t> only = std::nullopt);

// Of a system with a velocity: its largest component, plus the speed of sound at the largest of the other fields.
double largest_wave_speed(const Case& description, const std::vector<FieldStatistics>& fields);

}  // namespace fluxmarch
