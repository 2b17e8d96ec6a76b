// The few loops of a CPU's sweep that depend on the law and the scheme.
#pragma once

#include "kernels/cartesian/folded_rows.hpp"
#include "kernels/cartesian/row_reconstruction.hpp"

namespace fluxmarch {

class FluxRows : public Interface {
public:
    FluxRows(int fluxes, bool its_law_follows_flow) : flux_count(fluxes), follows_flow(its_law_follows_flow) {}

    // The convective fluxes of `count` faces in a row, from index `first` on.
    virtual void convect(const Medium& medium, int axis, Index first, int count, Real* fluxes,
                         ScratchRows& scratch) const = 0;
    virtual void add_weighted_diffusion(const Medium& medium, int axis, Index first, int count, Real* fluxes) const = 0;
    // Adds one axis's part to a row of results, and books it. The axes come in order.
    virtual void add_nonconservative(const SweepPass& pass, int axis, Index first, int count,
                                     FaceStates<const Real*> fluxes, Index to_next_field) const = 0;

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

    [[gnu::flatten]] void add_nonconservative([[maybe_unused]] const SweepPass& pass, [[maybe_unused]] int axis,
                                              [[maybe_unused]] Index first, [[maybe_unused]] int count,
                                              [[maybe_unused]] FaceStates<const Real*> fluxes,
                                              [[maybe_unused]] Index to_next_field) const final {
        if constexpr (Law::has_nonconservative_term) {
            const AxisView<Law> view{law_, axis};
            const Index size = pass.medium.grid.size;
            CellBudgetEntry budget = pass.update.nonconservative;
            budget.from = axis == 0 ? budget.from : budget.to;
            pass.medium.inverse_width[axis].from(first, [=, q = pass.medium.q, result = pass.update.result,
                                                         step = pass.update.step](auto inverse_width) {
                for_lanes(count, [=](int cell) {
                    typename Law::Fluxes net{};
                    view.law.for_each_flux([&](int number) {
                        const Index at = view.place(number) * to_next_field + cell;
                        net[number] = fluxes.right[at] - fluxes.left[at];
                    });
                    const auto term =
                        view.law.nonconservative_term(view.load(q + first + cell, size), net, view.face(0).normal);
                    view.law.for_each_field([&](int field) {
                        const Index at = view.place(field) * size + first + cell;
                        result[at] += step * (term[field] * inverse_width(cell));
                        budget.book(at, term[field] * inverse_width(cell));
                    });
                });
            });
        }
    }

protected:
    // The flux of a law that follows a flow is a multiple of it. At this flow, q or q^2 takes no further product.
    static constexpr Real unit_flow = Law::is_quadratic ? 2 : 1;

    Law law_;
};

}  // namespace fluxmarch
