// Data with detail that is finer than the mesh. The usual quadrature would miss it, or count it many times over.
#pragma once

#include "host/case/case.hpp"
#include "host/formula/subdivision.hpp"

namespace fluxmarch {

// Gives such cells nodes of their own for the sources, and warns where that cannot be done.
void subdivide_narrow_sources(Case& description, Warnings& warnings);

// Initial values are only warned of: the mesh could not hold their shape anyway.
void review_initial_values(const Case& description, Warnings& warnings);

// Warns if the regions' quadrature misses more than `share` of a formula's total. `cure` ends the message.
void warn_if_narrow(const Case& description, const CaseFormula& formula, const RegionGrid& regions, double share,
                    const std::string& cure, Warnings& warnings);

// In the numbering of a problem, which may be one rank's part.
NodesOfCells subdivided_cells_of(const Case& description, const Problem& problem);

// Lists a cell among the subdivided ones, whose sources are sampled by themselves. Throws InputError.
void single_out_cell(Case& description, Index cell, const Origin& origin);

}  // namespace fluxmarch
