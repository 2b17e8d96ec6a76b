// Where coefficients are constant, they fold into a few weights, and one loop updates a row with no fluxes stored.
#pragma once

#include "kernels/cartesian/stage.hpp"

namespace fluxmarch {

// A weight for each of some neighbours of a cell.
struct FoldedStencil {
    static constexpr int most_terms = 6;

    int terms = 0;
    Array<Index, most_terms> offset{};
    Array<Real, most_terms> weight{};
    Real source = 0;

    void add(Index to_neighbour, Real its_weight) {
        if (its_weight != 0) {
            offset[terms] = to_neighbour;
            weight[terms++] = its_weight;
        }
    }
};

// Updates `count` cells that touch no wall, from index `first` on. A nonlinear law gives their largest new |q|.
using FoldedRow = Real (*)(const FoldedStencil& stencil, const StageUpdate& update, const Real* q, Index first,
                           int count);

// Form::inflow(cell, offset) is what one term brings into a cell, before its weight.
template <class Form, int Terms, int Pulls>
Real folded_row(const FoldedStencil& shared_stencil, const StageUpdate& shared_update, const Real* q, Index first,
                int count) {
    // Copies, which the loop's stores cannot change.
    const FoldedStencil stencil = shared_stencil;
    const StageUpdate update = shared_update;
    const auto update_cell = [&](int cell) {
        Real inflow = stencil.source;
        for (int term = 0; term < Terms; ++term) {
            inflow += stencil.weight[term] * Form::inflow(q + first + cell, stencil.offset[term]);
        }
        return magnitude(update.result[first + cell] = update.combine(first + cell, inflow, Pulls));
    };
    if constexpr (Form::is_linear) {
        for_lanes(count, update_cell);
        return 0;
    } else {
        return max_over_lanes(count, update_cell);
    }
}

template <class Form, int Terms = Form::most_terms>
FoldedRow choose_folded_row(int terms, int pulls) {
    if constexpr (Terms > 0) {
        if (terms < Terms) {
            return choose_folded_row<Form, Terms - 1>(terms, pulls);
        }
    }
    constexpr Array<FoldedRow, max_stages> rows{{folded_row<Form, Terms, 0>, folded_row<Form, Terms, 1>,
                                                 folded_row<Form, Terms, 2>, folded_row<Form, Terms, 3>}};
    return rows[pulls];
}

// A linear scheme, with or without diffusion. Differences from the cell keep a constant field exactly constant.
struct LinearForm {
    static constexpr bool is_linear = true;
    static constexpr int most_terms = FoldedStencil::most_terms;

    FLUXMARCH_INLINE static Real inflow(const Real* cell, Index offset) { return cell[offset] - cell[0]; }

    // The weights are read off the scheme's own flux.
    template <class Law, class Convection>
    static void fold_axis(const Convection& scheme, const Medium& medium, int axis, FoldedStencil& stencil) {
        const auto flux = [&](Real left, Real right) {
            const auto cells = [&](int offset) { return offset < 0 ? left : right; };
            const Law law{medium.speed[axis].uniform};
            return scheme.flux(law, cells, OpenRoom{}) +
                   medium.diffusion.flux(medium.conductance[axis].uniform, law.speed, cells);
        };
        stencil.add(-medium.grid.stride[axis], flux(1, 0) * medium.inverse_width[axis].uniform);
        stencil.add(medium.grid.stride[axis], -flux(0, 1) * medium.inverse_width[axis].uniform);
    }
};

// A nonlinear law without diffusion. Each axis is turned to run with the law's direction, so no loop has a sign.
template <class Law, class Riemann>
struct RiemannForm {
    static constexpr bool is_linear = false;
    static constexpr int most_terms = 3;

    // At a speed of 2, Burgers' flux is q^2, which saves a product.
    FLUXMARCH_INLINE static Real inflow(const Real* cell, Index ahead) {
        return Riemann::flux(Law{2}, cell[-ahead], cell[0]) - Riemann::flux(Law{2}, cell[0], cell[ahead]);
    }

    template <class, class Convection>
    static void fold_axis(const Convection& /*scheme*/, const Medium& medium, int axis, FoldedStencil& stencil) {
        const Real speed = medium.speed[axis].uniform;
        stencil.add(speed < 0 ? -medium.grid.stride[axis] : medium.grid.stride[axis],
                    magnitude(speed) / 2 * medium.inverse_width[axis].uniform);
    }
};

}  // namespace fluxmarch
