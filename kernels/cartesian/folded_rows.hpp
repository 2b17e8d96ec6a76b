// Where coefficients are constant, they fold into a few weights, and one loop updates a row with no fluxes stored.
#pragma once

#include "kernels/cartesian/row_stage.hpp"
#include "kernels/cartesian/tiling.hpp"
#include "kernels/numerics/riemann/quadratic.hpp"

namespace fluxmarch {

// weight * (other[cell] - state[cell]), which keeps a constant field exactly constant.
struct Difference {
    const Real* other;
    Real weight;
};

// A term that reads both neighbours along an axis.
struct AxisTerm {
    Index ahead;
    Real weight;
};

template <class Term, int Most>
struct TermList {
    Array<Term, Most> terms{};
    int count = 0;

    void add(const Term& term) {
        if (term.weight != 0) {
            terms[count++] = term;
        }
    }
};

// What a stage adds to each cell that is not near a boundary.
struct FoldedStencil {
    FoldedStencil(const StageUpdate& update, Real uniform_source)
        : state(update.state), result(update.result), source(update.step * uniform_source) {
        for (Difference& term : differences.terms.items) {
            term.other = state;
        }
    }

    const Real* state;
    Real* result;
    Real source;
    bool is_quadratic = false;
    // A row of QuadraticRiemanns.
    int riemann = 0;
    // Of that flux. `ahead` runs with the law's direction, so no loop has a sign.
    TermList<AxisTerm, 3> waves;
    // Second differences.
    TermList<AxisTerm, 3> bends;
    // Up to four neighbours along each axis, and the earlier stages.
    TermList<Difference, 4 * 3 + max_stages - 1> differences;
};

// A block is swept fastest if its height is a multiple of this, and the terms along y come first.
constexpr int rows_of_a_column = 4;

using FoldedSweep = void (*)(const FoldedStencil& stencil, const Grid& grid, const Block& block);

FoldedSweep choose_folded_sweep(const FoldedStencil& stencil, const Grid& grid);

}  // namespace fluxmarch
