#include "kernels/cartesian/predictor_rows.hpp"

#include "kernels/cartesian/formula_rows.hpp"
#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch {
namespace {

template <class Law>
class LawPredictor final : public PredictorRows {
public:
    LawPredictor(const Law& law, const OneStep& scheme) : law_(law), scheme_(scheme) {
        if constexpr (Law::has_safe_changes) {
            law.for_each_field([&](int field) { safe_shares_[field] = law.safe_change(field).share; });
        }
    }

    bool predict(const AxisRow& cells, [[maybe_unused]] Real step, Real* rises, const SweptRows& swept,
                 FaceStates<Real*> edges) const override {
        if constexpr (Law::is_formula) {
            predict_by_formulas(cells, rises, swept, edges);
            return false;
        } else {
            // A vector loop cannot hold the choice.
            constexpr bool may_bound = Law::is_scalar && !Law::is_linear;
            bool is_safe = false;
            with_flow(cells, [&](auto flow) {
                is_safe = with_known_forces(law_, [&](auto forces) {
                    // NOLINTNEXTLINE(bugprone-branch-clone): they differ for some laws.
                    return scheme_.is_bounded ? predict_in<may_bound, forces>(cells, step, flow, rises, swept, edges)
                                              : predict_in<false, forces>(cells, step, flow, rises, swept, edges);
                });
            });
            return is_safe;
        }
    }

    [[gnu::flatten]] void fill_centred_fluxes(const AxisRow& faces, const FaceStates<SweptRows>& swept,
                                              Real* fluxes) const override {
        const Grid& grid = faces.medium.grid;
        const auto fill = [&](auto flow, bool is_lax_friedrichs) FLUXMARCH_IN_LOOP {
            OneStep scheme = scheme_;
            scheme.is_lax_friedrichs = is_lax_friedrichs;
            for_lanes(faces.count, [=, view = View{law_, faces.axis}, q = faces.medium.q + faces.first,
                                    size = grid.size, stride = grid.stride[faces.axis],
                                    to_next = faces.to_next_field](int face) FLUXMARCH_IN_LOOP {
                auto flux =
                    centred_flux(scheme, view.face(flow(face)),
                                 FaceStates<State>{view.load(q + face - stride, size), view.load(q + face, size)},
                                 FaceStates<SweptCell<Real>>{swept.left.at<Law::is_linear>(face),
                                                             swept.right.at<Law::is_linear>(face)});
                view.law.for_each_flux(
                    [&](int number) { fluxes[view.place(number) * to_next + face] = entry(flux, number); });
            });
        };
        if constexpr (!Law::has_nonconservative_term) {
            with_flow(faces, [&](auto flow) {
                Law::is_linear || scheme_.is_lax_friedrichs ? fill(flow, true) : fill(flow, false);
            });
        }
    }

    void add_cell_terms([[maybe_unused]] const AxisRow& cells, [[maybe_unused]] const StageUpdate& update,
                        [[maybe_unused]] FaceStates<const Real*> edges,
                        [[maybe_unused]] FaceStates<const Real*> fluxes) const override {
        with_known_forces(law_, [&](auto forces) {
            if constexpr (Law::has_nonconservative_term || (may_have_cell_term<Law> && forces)) {
                cells.medium.inverse_width[cells.axis].from(cells.first, [&](auto inverse_width) {
                    add_terms<forces>(cells, update, edges, fluxes, inverse_width);
                });
            }
        });
    }

private:
    using View = AxisView<Law>;
    using State = typename Law::State;

    // As ScaledField::from. Only a linear law's flow varies.
    template <class Use>
    static void with_flow(const AxisRow& row, const Use& use) {
        const ScaledField& speed = row.medium.speed[row.axis];
        if constexpr (Law::is_linear) {
            speed.from(row.first, use);
        } else {
            use([value = speed.scale](Index /*face*/) { return value; });
        }
    }

    template <bool IsBounded, bool HasForces, class Flow>
    [[gnu::flatten]] bool predict_in(const AxisRow& cells, Real step, Flow flow, const Real* rises,
                                     const SweptRows swept, const FaceStates<Real*> edges) const {
        const Grid& grid = cells.medium.grid;
        const auto excess = [=, view = View{with_forces(law_, HasForces), cells.axis},
                             forces = SweepForces<Real>{step, cells.medium.gravity[cells.axis]}, shares = safe_shares_,
                             q = cells.medium.q + cells.first, size = grid.size, stride = grid.stride[cells.axis],
                             to_next = cells.to_next_field](int cell) FLUXMARCH_IN_LOOP {
            OneStep scheme{};
            scheme.is_bounded = IsBounded;
            State own = view.load(q + cell, size);
            SweptCell<Real> place = swept.at<Law::is_linear>(cell);
            place.forces = forces;
            FaceStates<State> both = scheme.edges(view.face(flow(cell)), view.face(flow(cell + stride)), own,
                                                  view.load(rises + cell, to_next),
                                                  {q[cell] - q[cell - stride], q[cell + stride] - q[cell]}, place);
            Real largest = -infinity;
            view.law.for_each_field([&](int field) {
                edges.left[view.place(field) * to_next + cell] = entry(both.left, field);
                edges.right[view.place(field) * to_next + cell] = entry(both.right, field);
                if constexpr (Law::has_safe_changes) {
                    const Real change =
                        max(magnitude(both.left[field] - own[field]), magnitude(both.right[field] - own[field]));
                    const int scale = view.law.safe_change(field).scale;
                    const Real unit =
                        scale < Law::fields ? own[min(scale, Law::fields - 1)] : view.law.auxiliary_at(q + cell, size);
                    largest = max(multiply_add(-shares[field], unit, change), largest);
                }
            });
            return largest;
        };
        if constexpr (Law::has_safe_changes) {
            return max_over_lanes(cells.count, excess) < 0;
        } else {
            for_lanes(cells.count, excess);
            return false;
        }
    }

    template <bool HasForces, class Widths>
    [[gnu::flatten]] void add_terms(const AxisRow& cells, const StageUpdate update, const FaceStates<const Real*> edges,
                                    const FaceStates<const Real*> fluxes, Widths inverse_width) const {
        for_lanes(cells.count, [=, view = View{with_forces(law_, HasForces), cells.axis}, first = cells.first,
                                size = cells.medium.grid.size, gravity = cells.medium.gravity[cells.axis],
                                to_next = cells.to_next_field](int cell) FLUXMARCH_IN_LOOP {
            State midway = view.law.state_from([&](int field) {
                const Index at = view.place(field) * to_next + cell;
                return Real(0.5) * (edges.left[at] + edges.right[at]);
            });
            CellTerm<State> term{};
            term.add(inverse_width(cell), axis_term(view.face(0), midway,
                                                    {view.load_fluxes(fluxes.left + cell, to_next),
                                                     view.load_fluxes(fluxes.right + cell, to_next)},
                                                    Real(0.5) * gravity / inverse_width(cell)));
            update.add_cell_term(view.law, midway, term, 0, view.face(0).normal,
                                 [&](int field) { return view.place(field) * size + first + cell; });
        });
    }

    // Each formula is evaluated for a stretch of cells at once, and the drifts take the place of the rises.
    void predict_by_formulas(const AxisRow& cells, Real* rises, const SweptRows& swept, FaceStates<Real*> edges) const {
        const Medium& medium = cells.medium;
        const Index to_next = cells.to_next_field;
        const auto for_each_cell = [&](const auto& visit) {
            law_.for_each_field([&](int field) {
                for_lanes(cells.count, [=, q = medium.q + field * medium.grid.size + cells.first](int cell) {
                    visit(q + cell, field * to_next + cell);
                });
            });
        };
        for_each_cell([=](const Real* q, Index at) {
            edges.left[at] = *q - rises[at];
            edges.right[at] = *q + rises[at];
        });
        FormulaSides fluxes_of;
        for (int first = 0; first < cells.count; first += longest_formula_row) {
            const int count = min(cells.count - first, longest_formula_row);
            law_.for_each_field([&](int field) {
                const FaceStates<const Real*> f =
                    fluxes_of(*law_.formulas, law_.formulas->vectors[field][cells.axis],
                              {{edges.left + first, edges.right + first}, to_next, false}, count);
                for_lanes(count,
                          [=, drifts = rises + field * to_next + first, ratios = swept.step_over_mass + first](
                              int cell) { drifts[cell] = Real(-0.5) * ratios[cell] * (f.right[cell] - f.left[cell]); });
            });
        }
        for_each_cell([=, is_bounded = Law::is_scalar && scheme_.is_bounded, stride = medium.grid.stride[cells.axis]](
                          const Real* q, Index at) {
            const auto moved = [&](Real edge, Index onward) {
                const Real change = edge - *q + rises[at];
                return is_bounded ? *q + within_both(change, *q - q[-onward], q[onward] - *q) : edge + rises[at];
            };
            edges.left[at] = moved(edges.left[at], -stride);
            edges.right[at] = moved(edges.right[at], stride);
        });
    }

    Law law_;
    OneStep scheme_;
    // As in SafeChange.
    Array<Real, max(Law::fields, 1)> safe_shares_{};
};

}  // namespace

std::unique_ptr<PredictorRows> make_predictor_rows(const LawSetup<Real>& law, const OneStep& scheme) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<PredictorRows> {
        return std::make_unique<LawPredictor<decltype(its_law)>>(its_law, scheme);
    });
}

}  // namespace fluxmarch
