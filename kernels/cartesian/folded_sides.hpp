// Where a linear law is upwinded with constant coefficients, the flux through a side has fixed weights, as those inside
// have. They are read off the boundary policy, and a CPU then takes a side a row at a time.
#pragma once

#include "kernels/cartesian/boundary_cells.hpp"
#include "kernels/cartesian/line_ends.hpp"

namespace fluxmarch {

class FoldedSides {
public:
    // Empty unless all sides of this group fold.
    template <class Law>
    static std::optional<FoldedSides> of(const Problem& problem, const Scheme& scheme, const Law& law,
                                         const Medium& medium) {
        const Grid& grid = medium.grid;
        if ((problem.flow_factor && medium.terms == Terms::all) || scheme.convection != ConvectionKind::upwind ||
            grid.radius > 1 || !grid.has_boundaries() || !medium.has_uniform_faces()) {
            return std::nullopt;
        }
        FoldedSides folded;
        for (int side = 0; side < 2 * grid.dimension; ++side) {
            const int axis = side / 2;
            if (grid.periodic[axis]) {
                continue;
            }
            const LineEnd<Law> end{medium, law, axis, grid.first_line[axis], grid.origin, side % 2};
            const FaceCondition<Real> condition = end.conditions()(0);
            const Index first = end.conditions().number;
            for (Index face = first; face < first + problem.box.line_count(axis); ++face) {
                // Through a robin face the flow carries a value that is clamped.
                if (medium.boundaries.kind(face) != condition.kind || condition.kind == BoundaryKind::robin) {
                    return std::nullopt;
                }
            }
            folded.sides_[side] = weights_of(end, condition);
        }
        return folded;
    }

    // As LineEndFluxes does for each line.
    void fill(const BoundaryPass& pass, const Block& block) const {
        for_each_side_row(pass.medium.grid, block, [&](const SideRow& row) {
            const Real* const cells = pass.medium.q + row.first;
            const Real* const values = pass.medium.boundaries.value + first_face(pass, row);
            Real* const fluxes = pass.fluxes.at(row.end, row.first_line);
            row.for_each([=, side = sides_[2 * row.axis + row.end]](int lane, Index at) {
                fluxes[lane] = multiply_add(side.of_value, multiply_add(-side.level, cells[at], values[lane]),
                                            side.of_cell * cells[at]);
            });
        });
    }

    void book(const BoundaryPass& pass, const Block& block) const {
        for_each_side_row(pass.medium.grid, pass.budget.entry.to != nullptr ? block : Block{}, [&](const SideRow& row) {
            const Real* const values = pass.medium.boundaries.value + first_face(pass, row);
            const Real* const fluxes = pass.fluxes.at(row.end, row.first_line);
            const BudgetEntry entry = pass.budget.entry.from_account(first_face(pass, row));
            const double area = static_cast<double>(row.inward_sign()) * pass.face_area[row.axis];
            const Real supply = sides_[2 * row.axis + row.end].unit_condition.supply(
                2 * pass.budget.step_over_density * pass.medium.inverse_width[row.axis].uniform);
            for_lanes(row.count, [=](int lane) {
                entry.book(lane, static_cast<double>(fluxes[lane]) * area, magnitude(values[lane]) * supply);
            });
        });
    }

private:
    // The flux along the axis is of_cell * q + of_value * (value - level * q). The level is 1 where the value is one
    // of q, which keeps a constant field exactly constant.
    struct Side {
        Real of_cell;
        Real of_value;
        Real level;
        FaceCondition<Real> unit_condition;
    };

    template <class Law>
    static Side weights_of(const LineEnd<Law>& end, FaceCondition<Real> condition) {
        const FaceOf<Law> face = end.medium.face_law(end.law, end.axis, end.face(0), -end.inward_sign());
        const auto flux = [&](Real q, Real value) {
            condition.value = value;
            const ScalarBoundary<FaceOf<Law>> policy(face, [&](int /*field*/) { return condition; }, {q, q, 0});
            return -end.inward_sign() *
                   policy.outward_flux(Convection<Upwind, ChosenRiemann>{{}, {0}}, end.medium.diffusion, nullptr);
        };
        const Real level =
            condition.kind == BoundaryKind::dirichlet || condition.kind == BoundaryKind::outflow_with_value ? Real(1)
                                                                                                            : Real(0);
        const Real of_cell = flux(1, level);
        const Real of_value = flux(0, 1);
        return {of_cell, of_value, level, condition};
    }

    static Index first_face(const BoundaryPass& pass, const SideRow& row) {
        return pass.medium.grid.boundary_face(row.first_line, row.end);
    }

    Array<Side, 6> sides_{};
};

}  // namespace fluxmarch
