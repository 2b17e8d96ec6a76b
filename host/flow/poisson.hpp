#pragma once

#include <functional>

#include "kernels/model/list.hpp"

namespace fluxmarch {

// A conductance between two cells, or between a cell and a fixed potential of 0 if `other` is no_id.
struct PoissonLink {
    Id one;
    Id other;
    double conductance;
};

// Replaces each cell's net outflow by the potential that drives it, to eight digits or better.
using PoissonSolver = std::function<void(List<double>&)>;

// Each connected piece needs a link to the fixed potential.
PoissonSolver poisson_solver(Id cells, const List<PoissonLink>& links);

}  // namespace fluxmarch
