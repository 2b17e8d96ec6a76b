// One row of cells from side to side, with all that its faces need. Face f lies between cells f - 1 and f.
#pragma once

#include <array>
#include <vector>

#include "host/formula/expression.hpp"
#include "kernels/model/marcher.hpp"
#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch::reference {

using Values = std::vector<double>;

struct Side {
    BoundaryKind kind = BoundaryKind::periodic;
    double value = 0;
    double coefficient = 0;
    // Of a system. `value` is then the largest size among them.
    FieldValues state{};

    FieldValues values(bool is_system) const { return is_system ? state : value; }

    // The size of q that its value could bring in, given what a unit flux adds and the cell's size.
    double supply(double per_flux, double width) const {
        return std::abs(value) * (kind == BoundaryKind::flux ? per_flux : (kind == BoundaryKind::neumann ? width : 1));
    }
};

struct Line {
    int axis = 0;
    Values widths;
    // The mesh's numbers of its cells.
    std::vector<std::size_t> cells;
    // On faces: the mass flux (or Burgers' direction) along the axis, and the diffusivity.
    Values speed;
    Values diffusivity;
    std::array<Side, 2> sides;

    bool is_periodic() const { return sides[0].kind == BoundaryKind::periodic; }

    // Past the ends it is that of the periodic or the mirrored cell.
    double width_of(Index position) const {
        const auto count = static_cast<Index>(widths.size());
        if (position < 0 || position >= count) {
            const Index mirrored =
                position < 0 ? std::min(-1 - position, count - 1) : std::max<Index>(2 * count - 1 - position, 0);
            position = is_periodic() ? (position + 2 * count) % count : mirrored;
        }
        return widths[static_cast<std::size_t>(position)];
    }

    UnevenSpacing<double> spacing_at(Index face) const {
        const auto stretch = [&](Index cell, Index other) {
            return 2 * width_of(face + cell) / (width_of(face + cell) + width_of(face + other));
        };
        return {{stretch(-1, -2), stretch(-1, 0)}, {stretch(0, 1), stretch(0, -1)}};
    }

    double distance_across(std::size_t face) const {
        return (width_of(static_cast<Index>(face) - 1) + width_of(static_cast<Index>(face))) / 2;
    }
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
