// The sweep in a CPU's shape: folded rows where the scheme and the coefficients allow, and rows of fluxes elsewhere.
#pragma once

#include "kernels/cartesian/cell_kernel.hpp"
#include "kernels/cartesian/folded_rows.hpp"
#include "kernels/cartesian/row_sweep.hpp"
#include "kernels/fluxes/godunov.hpp"

namespace fluxmarch {

// The form in which a scheme folds, or void.
template <class Law, class Convection>
struct Folding {
    using Form = std::conditional_t<Law::is_linear && Convection::reach == 1, LinearForm, void>;
};

template <class Law>
struct Folding<Law, Upwind<Godunov>> {
    using Form = std::conditional_t<Law::is_linear, LinearForm, RiemannForm<Law, Godunov>>;
};

template <class Law, class Convection>
struct FoldedKernel {
    // For the cells at walls.
    CellKernel<Law, Convection> cells;
    Tiling tiling;
    FoldedStencil stencil;
    FoldedRow row;

    Real operator()(Index thread) const {
        return tiling.largest_over_tiles(thread, [&](const Triple<Index>& begin, const Triple<Index>& end) {
            Real peak = 0;
            for (Index k = begin[2]; k < end[2]; ++k) {
                for (Index j = begin[1]; j < end[1]; ++j) {
                    peak = max(sweep_row({{begin[0], j, k}}, end[0]), peak);
                }
            }
            return peak;
        });
    }

    bool is_at_wall(int axis, Index position) const {
        const Grid& grid = cells.pass.medium.grid;
        const int reach = cells.pass.wall_fluxes.reach;
        return axis < grid.dimension && !grid.periodic[axis] &&
               (position < reach || position >= grid.cells[axis] - reach);
    }

    Real sweep_row(Triple<Index> cell, Index end) const {
        const SweepPass& pass = cells.pass;
        const bool lies_on_wall = is_at_wall(1, cell[1]) || is_at_wall(2, cell[2]);
        const Grid& grid = pass.medium.grid;
        const Index inner_end = grid.periodic[0] ? end : min(end, grid.cells[0] - pass.wall_fluxes.reach);
        Real peak = 0;
        while (cell[0] < end) {
            const Index count = inner_end - cell[0];
            if (lies_on_wall || is_at_wall(0, cell[0])) {
                peak = max(cells.update(cell), peak);
                ++cell[0];
            } else {
                peak = max(row(stencil, pass.update, pass.medium.q, grid.at(cell), static_cast<int>(count)), peak);
                cell[0] += count;
            }
        }
        return peak;
    }
};

template <class Law, class Convection>
class ComposedSweep final : public Sweep {
public:
    ComposedSweep(const Executor& executor, const Grid& grid, const Convection& scheme)
        : executor_(executor),
          scheme_(scheme),
          rows_(executor, grid),
          folded_tiling_(executor, grid, 64 << 10, 96 << 10) {}

    void run(const SweepPass& pass) const override {
        using Form = typename Folding<Law, Convection>::Form;
        if constexpr (!std::is_void_v<Form>) {
            if (is_worth_folding(pass.medium)) {
                run_folded<Form>(pass);
                return;
            }
        }
        rows_.run(pass, convect_row<Law, Convection>, &scheme_);
    }

private:
    static bool is_worth_folding(const Medium& medium) {
        // Cells at walls are taken one by one, so most cells must lie elsewhere.
        constexpr Index least_between_walls = 16;
        bool is_worth = medium.volumes == nullptr && medium.diffusion.third_difference == 0 &&
                        medium.source.values == nullptr && (Law::is_linear || !medium.diffuses);
        for (int axis = 0; axis < medium.grid.dimension; ++axis) {
            is_worth = is_worth && medium.speed[axis].values == nullptr && medium.conductance[axis].values == nullptr &&
                       (medium.grid.periodic[axis] || medium.grid.cells[axis] >= least_between_walls);
        }
        return is_worth;
    }

    template <class Form>
    void run_folded(const SweepPass& pass) const {
        FoldedStencil stencil;
        stencil.source = pass.medium.source.uniform;
        for (int axis = 0; axis < pass.medium.grid.dimension; ++axis) {
            Form::template fold_axis<Law>(scheme_, pass.medium, axis, stencil);
        }
        const FoldedKernel<Law, Convection> kernel{
            {pass, scheme_}, folded_tiling_, stencil, choose_folded_row<Form>(stencil.terms, pass.update.pulls)};
        for_each_finding<!Law::is_linear>(executor_, "sweep", folded_tiling_.work(), kernel, pass.peak);
    }

    Executor executor_;
    Convection scheme_;
    RowSweep rows_;
    Tiling folded_tiling_;
};

}  // namespace fluxmarch
