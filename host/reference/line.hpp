// One row of cells from side to side, with all that its faces need. Face f lies between cells f - 1 and f.
#pragma once

#include <array>
#include <vector>

#include "kernels/marcher.hpp"

namespace fluxmarch::reference {

using Values = std::vector<double>;

struct Side {
    BoundaryKind kind = BoundaryKind::periodic;
    double value = 0;
    double coefficient = 0;
};

struct Line {
    int axis = 0;
    double width = 0;
    // The mesh's numbers of its cells.
    std::vector<std::size_t> cells;
    // On faces: the mass flux (or Burgers' direction) along the axis, and the diffusivity.
    Values speed;
    Values diffusivity;
    std::array<Side, 2> sides;

    bool is_periodic() const { return sides[0].kind == BoundaryKind::periodic; }
};

// Sums over the faces of each cell, before the division by density.
struct CellRates {
    Values convective;
    Values diffusive;
    Values stiffness;
    double cell_peclet = 0;
};

// The whole flux along the axis through each face, per unit area. `q` is the field on the whole mesh.
void compute_fluxes(const Line& line, const Values& q, EquationKind equation, const Scheme& scheme, Values& fluxes);

void add_rates(const Line& line, const Values& q, EquationKind equation, CellRates& rates);

}  // namespace fluxmarch::reference
