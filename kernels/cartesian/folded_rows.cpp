#include "kernels/cartesian/folded_rows.hpp"

namespace fluxmarch {
namespace {

// A leaning tile meets these cells a few levels from now, and they lie far out in memory.
void prefetch_behind(const Real* row) { __builtin_prefetch(row - 2 * cells_of_a_cache_line); }

// A copy of the first terms, which a loop's stores cannot change.
template <class Term, int Count>
struct FirstTerms {
    Array<Term, Count + 1> items{};

    template <int Most>
    explicit FirstTerms(const TermList<Term, Most>& list) {
        std::copy_n(list.terms.items, Count, items.items);
    }
};

template <int Count>
FLUXMARCH_INLINE Real add_differences(const FirstTerms<Difference, Count>& terms, Index cell, Real own, Real change) {
    // Two sums, since one long chain would leave the processor waiting.
    constexpr int first_half = Count < 5 ? Count : (Count + 1) / 2;
    Real rest = 0;
    for (int number = 0; number < Count; ++number) {
        const Difference& term = terms.items[number];
        const Real gap = term.other[cell] - own;
        if (number < first_half) {
            change = multiply_add(term.weight, gap, change);
        } else {
            rest = number == first_half ? term.weight * gap : multiply_add(term.weight, gap, rest);
        }
    }
    return first_half < Count ? change + rest : change;
}

template <int Waves, int Bends, int Differences, class Riemann = Godunov>
void sweep_rows(const FoldedStencil& stencil, const Grid& grid, const Block& block) {
    const FirstTerms<AxisTerm, Waves> waves(stencil.waves);
    const FirstTerms<AxisTerm, Bends> bends(stencil.bends);
    const FirstTerms<Difference, Differences> differences(stencil.differences);
    block.for_each_row(
        [&, state = stencil.state, result = stencil.result, source = stencil.source](const Triple<Index>& first_cell) {
            const Index first = grid.at(first_cell);
            prefetch_behind(result + first);
            constexpr bool is_long = !std::is_same_v<Riemann, Godunov> && Bends == 0;
            fill_lanes<is_long>(block.row_length(), result + first, [&](int lane) FLUXMARCH_IN_LOOP {
                const Index cell = first + lane;
                const Real own = state[cell];
                Real change = source;
                for (int number = 0; number < Bends; ++number) {
                    const AxisTerm& term = bends.items[number];
                    const Real bend = multiply_add(Real(-2), own, state[cell - term.ahead] + state[cell + term.ahead]);
                    change = multiply_add(term.weight, bend, change);
                }
                for (int number = 0; number < Waves; ++number) {
                    const AxisTerm& term = waves.items[number];
                    change = multiply_add(
                        term.weight,
                        net_square_flux(Riemann{}, state[cell - term.ahead], own, state[cell + term.ahead]), change);
                }
                return own + add_differences(differences, cell, own, change);
            });
        });
}

// Upwind in 2-D is limited by its loads. So this takes several rows in one loop, and finds the first term's row in a
// register. Its sums are those of sweep_rows.
void sweep_columns(const FoldedStencil& stencil, const Grid& grid, const Block& block) {
    constexpr int rows = rows_of_a_column;
    const Difference along_y = stencil.differences.terms[0];
    const Difference beside = stencil.differences.terms[1];
    const Index onward = stencil.state - along_y.other;
    Index j = block.begin[1];
    for (; j + rows <= block.end[1]; j += rows) {
        const Index first = grid.at({{block.begin[0], onward > 0 ? j : j + rows - 1, 0}});
        for (int row = 0; row < rows; ++row) {
            prefetch_behind(stencil.result + first + row * onward);
        }
        for_lanes(block.row_length(),
                  [&, state = stencil.state, result = stencil.result, source = stencil.source](int lane) {
                      Array<Real, rows> values{};
                      Real behind = along_y.other[first + lane];
                      for (int row = 0; row < rows; ++row) {
                          const Index cell = first + lane + row * onward;
                          const Real own = state[cell];
                          values[row] = own + multiply_add(beside.weight, beside.other[cell] - own,
                                                           multiply_add(along_y.weight, behind - own, source));
                          behind = own;
                      }
                      for (int row = 0; row < rows; ++row) {
                          result[first + lane + row * onward] = values[row];
                      }
                  });
    }
    sweep_rows<0, 0, 2>(stencil, grid, block.cut(1, j, block.end[1]));
}

// FirstTerms past a list's count have no weight.
template <int Waves, int Bends, int Differences, int... More>
FoldedSweep smallest_that_fits(const FoldedStencil& stencil) {
    if constexpr (sizeof...(More) > 0) {
        if (stencil.differences.count > Differences) {
            return smallest_that_fits<Waves, Bends, More...>(stencil);
        }
    }
    return sweep_rows<Waves, Bends, Differences>;
}

template <int Dimension>
FoldedSweep choose_in(const FoldedStencil& stencil) {
    constexpr int alpha_count = max_stages - 1;
    if (stencil.waves.count > 0 && stencil.riemann != QuadraticRiemanns::row_of<Godunov>()) {
        return QuadraticRiemanns::visit(stencil.riemann, [&](auto riemann) -> FoldedSweep {
            using Riemann = decltype(riemann);
            return stencil.bends.count + stencil.differences.count == 0
                       ? sweep_rows<Dimension, 0, 0, Riemann>
                       : sweep_rows<Dimension, Dimension, alpha_count, Riemann>;
        });
    }
    if (stencil.waves.count > 0) {
        return stencil.bends.count > 0 ? smallest_that_fits<Dimension, Dimension, 0, alpha_count>(stencil)
                                       : smallest_that_fits<Dimension, 0, 0, alpha_count>(stencil);
    }
    if (stencil.bends.count > 0) {
        return smallest_that_fits<0, Dimension, 0, alpha_count, 4 * (Dimension - 1) + alpha_count>(stencil);
    }
    return smallest_that_fits<0, 0, 2, 3, 4, 5, 7, 9, 11, 4 * 3 + alpha_count>(stencil);
}

}  // namespace

FoldedSweep choose_folded_sweep(const FoldedStencil& stencil, const Grid& grid) {
    const bool is_plain_upwind = stencil.waves.count + stencil.bends.count == 0 && stencil.differences.count == 2 &&
                                 std::abs(stencil.differences.terms[0].other - stencil.state) == grid.stride[1];
    if (grid.dimension == 2) {
        return is_plain_upwind ? sweep_columns : choose_in<2>(stencil);
    }
    return grid.dimension == 1 ? choose_in<1>(stencil) : choose_in<3>(stencil);
}

}  // namespace fluxmarch
