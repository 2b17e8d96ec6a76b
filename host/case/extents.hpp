// The places and values over which a case's formulas are evaluated.
#pragma once

#include "host/case/case.hpp"
#include "host/formula/bounds.hpp"

namespace fluxmarch {

// The box around the mesh, from time 0 to `horizon`.
Domain whole_domain(const Case& description, double horizon = 0);
// The same around the faces of one boundary condition, with a box for each way that they face. On a Cartesian mesh
// these are all the sides that the condition may hold.
std::vector<Domain> boundary_domains(const Case& description, std::size_t patch, double horizon);

// The mean width of a cell along an axis.
double cell_width(const Case& description, int axis);

// The flow as the case gives it.
Point velocity_at(const Case& description, const Arguments& at);

// Points that spread evenly through a domain, in space and in time, and follow none of its symmetries.
Arguments spread_point(const Domain& domain, int number);

// A value near this one, and at no round number where a factor might vanish.
double off_round(double value);
// Such values of the initial formulas.
FieldValues typical_fields(const Case& description);

}  // namespace fluxmarch
