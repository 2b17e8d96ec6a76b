// Gives a problem a part of its mesh, or the same cells in another order.
#pragma once

#include "kernels/model/problem.hpp"

namespace fluxmarch {

// Results then show the first `owned` of these cells. Gives the new number of each old cell, or no_id.
List<Id> keep_cells(Problem& problem, const List<Id>& cells, Id owned);

// As Problem::step_classes needs them. Cells of one band keep their order.
void sort_by_band(const StepClasses& classes, List<Id>::iterator first, List<Id>::iterator end);
// For a problem with local steps on one rank.
void sort_by_band(Problem& problem);

}  // namespace fluxmarch
