// How fast a disturbance can grow, or go round, among fields that feed one another.
#pragma once

#include <vector>

namespace fluxmarch {

// Row by row. It has the highest slope of each source in its own field on the diagonal, and the magnitudes of the other
// slopes beside it.
using SlopeMatrix = std::vector<std::vector<double>>;

// Its largest real eigenvalue (Perron's), to a tenth; 0 if that is under `least`. It does not depend on the fields'
// units. It is the frequency of an oscillator, and 0 for a decay chain or a reversible reaction.
double feedback_rate(const SlopeMatrix& slopes, double least);

}  // namespace fluxmarch
