// Tells when the precision of the state was too coarse for a run, or its totals do not balance.
#pragma once

#include "host/march/march.hpp"

namespace fluxmarch {

// `epsilon` is the marcher's round-off.
void review_round_off(const Case& description, const MarchResult& result, double epsilon, Warnings& warnings);

// How far a field's values lie apart, in space and over the run. The components of a velocity count as one.
double span_of(const Case& description, const MarchResult& result, std::size_t field);

}  // namespace fluxmarch
