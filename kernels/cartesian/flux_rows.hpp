// The few loops of a CPU's sweep that depend on the law and the scheme.
#pragma once

#include "kernels/cartesian/folded_rows.hpp"
#include "kernels/cartesian/row_reconstruction.hpp"

namespace fluxmarch {

// The fluxes through the lower and upper faces of a row's cells.
struct RowFluxes {
    Triple<Real*> lower;
    Triple<Real*> upper;

    RowFluxes from(Index offset) const {
        return {{{lower[0] + offset, lower[1] + offset, lower[2] + offset}},
                {{upper[0] + offset, upper[1] + offset, upper[2] + offset}}};
    }
};

class FluxRows : public Interface {
public:
    FluxRows(int fluxes, bool its_law_follows_flow) : flux_count(fluxes), follows_flow(its_law_follows_flow) {}

    // The convective fluxes of `count` faces in a row, from index `first` on.
    virtual void convect(const Medium& medium, int axis, Index first, int count, Real* fluxes,
                         ScratchRows& scratch) const = 0;
    // The same from given states, if it has rows of those. It fetches the rows `to_come` meanwhile.
    virtual void join(const Medium& /*medium*/, int /*axis*/, Index /*first*/, int /*count*/, RowStates /*states*/,
                      Real* /*fluxes*/, Index /*to_next_flux*/, const Array<const Real*, 2>& /*to_come*/) const {}
    virtual void add_weighted_diffusion(const Medium& medium, int axis, Index first, int count, Real* fluxes) const = 0;
    // Adds them to a row of results, and books them.
    virtual void add_cell_terms(const SweepPass& pass, Index first, int count, const RowFluxes& row,
                                Index to_next_field) const = 0;

    virtual bool is_linear_upwind() const { return false; }

    // Whether the rest may be called, given constant coefficients.
    virtual bool folds(const Medium& /*medium*/) const { return false; }
    virtual void fold_axis(const SweepPass& /*pass*/, int /*axis*/, FoldedStencil& /*stencil*/) const {}
    virtual void update_one_by_one(const SweepPass& /*pass*/, const Block& /*block*/) const {}

    const int flux_count;
    const bool follows_flow;
};

// The loops that depend on the law alone.
template <class Law>
class LawRows : public FluxRows {
public:
    explicit LawRows(const Law& law) : FluxRows(law.flux_count(), Law::follows_flow), law_(law) {}

    void add_weighted_diffusion(const Medium& medium, int axis, Index first, int count, Real* fluxes) const final {
        for (Index face = first; face < first + count && Law::is_scalar; ++face) {
            fluxes[face - first] +=
                medium.diffusion.flux(medium.conductance[axis][face], medium.face_law(law_, axis, face),
                                      StridedCells<Real>{medium.q + face, medium.grid.stride[axis]});
        }
    }

    void add_cell_terms([[maybe_unused]] const SweepPass& pass, [[maybe_unused]] Index first,
                        [[maybe_unused]] int count, [[maybe_unused]] const RowFluxes& row,
                        [[maybe_unused]] Index to_next_field) const final {
        with_known_forces(law_, [&](auto forces) {
            if constexpr (Law::has_nonconservative_term || (may_have_cell_term<Law> && forces)) {
                if (const Triple<Coefficient> widths = pass.medium.inverse_width; pass.medium.volumes == nullptr) {
                    add_terms<forces>(pass, first, count, row, to_next_field,
                                      [=](int axis, Index /*at*/) { return widths[axis].uniform; });
                } else {
                    add_terms<forces>(pass, first, count, row, to_next_field,
                                      [=](int axis, Index at) { return widths[axis][at]; });
                }
            }
        });
    }

protected:
    // The flux of a law that follows a flow is a multiple of it. At this flow, q or q^2 takes no further product.
    static constexpr Real unit_flow = Law::is_quadratic ? 2 : 1;

    Law law_;

private:
    template <bool HasForces, class Widths>
    [[gnu::flatten]] void add_terms(const SweepPass& pass, Index first, int count, const RowFluxes fluxes,
                                    Index to_next_field, Widths inverse_width) const {
        // Without an array of sources the loop reads the cells, with a weight of 0, and so has no choice to make.
        const Coefficient& source = pass.medium.source;
        const Real* const q = pass.medium.q + first;
        for_lanes(count, [=, given = law_, size = pass.medium.grid.size, update = pass.update,
                          gravity = pass.medium.gravity, sources = source.values != nullptr ? source.values + first : q,
                          of_array = source.values != nullptr ? Real(1) : Real(0),
                          uniform = source.values != nullptr ? Real(0) : source.uniform](int cell) FLUXMARCH_IN_LOOP {
            const Law law = with_forces(given, HasForces);
            CellTerm<typename Law::State> sum{};
            for_each_entry<Law::dimension>(Law::dimension, [&](int axis) FLUXMARCH_IN_LOOP {
                AxisView<Law> view{law, axis};
                const Real per_width = inverse_width(axis, first + cell);
                auto term = axis_term(view.face(0), view.load(q + cell, size),
                                      {view.load_fluxes(fluxes.lower[axis] + cell, to_next_field),
                                       view.load_fluxes(fluxes.upper[axis] + cell, to_next_field)},
                                      Real(0.5) * gravity[axis] / per_width);
                sum.add(per_width, {view.turned(term.rate), view.turned(term.deferred)});
            });
            update.add_cell_term(law, law.state_at(q + cell, size), sum, multiply_add(of_array, sources[cell], uniform),
                                 AllAxes{}, [&](int field) { return field * size + first + cell; });
        });
    }
};

}  // namespace fluxmarch
