// A nonlinear law's fluxes along a row: each field is reconstructed by itself, and one loop then joins the states.
#pragma once

#include "kernels/cartesian/flux_rows.hpp"
#include "kernels/cartesian/formula_rows.hpp"
#include "kernels/cartesian/tiling.hpp"

namespace fluxmarch {

// Two of the rows that the sweep reads next, once it has the fluxes of these faces. They may be null.
inline Array<const Real*, 2> rows_to_come(const Medium& medium, const StageUpdate& update, int axis, Index first) {
    if (medium.fields == 1 && medium.grid.dimension < 3) {
        // The processor foresees so few rows by itself.
        return {};
    }
    if (axis == 0) {
        return {{update.result + first, (update.alpha_count > 0 ? update.earlier[0] : update.state) + first}};
    }
    const Triple<Index>& stride = medium.grid.stride;
    const Index next_row = min(first + stride[1] + stride[axis], medium.grid.size - stride[1]);
    return {{medium.q + next_row, update.state + max<Index>(first - stride[axis], 0)}};
}

// A flux keeps the arithmetic busy and the other loops wait for memory, so this one fetches their rows.
template <int Fields, class Body>
FLUXMARCH_INLINE void for_lanes_fetching(int count, const Array<const Real*, 2>& rows, Index to_next_field,
                                         const Body& body) {
    constexpr auto line = static_cast<int>(cells_of_a_cache_line);
    int done = 0;
    for (; rows[0] != nullptr && done + line <= count; done += line) {
        for (int row = 0; row < 2 * Fields; ++row) {
            __builtin_prefetch(rows[row % 2] + row / 2 * to_next_field + done, 0, 2);
        }
        for_lanes(line, [&](int lane) { body(done + lane); });
    }
    for_lanes(count - done, [&](int lane) { body(done + lane); });
}

template <class Law, class Riemann>
class RiemannRows final : public LawRows<Law> {
public:
    RiemannRows(const Law& law, const Scheme& scheme, std::unique_ptr<const FrameRows> frames)
        : LawRows<Law>(law),
          reconstruct_(scheme, safe_changes(law), Law::is_scalar && !Law::is_formula, std::move(frames)) {}

    void convect(const Medium& medium, int axis, Index first, int count, Real* fluxes,
                 ScratchRows& scratch) const override {
        join(medium, axis, first, count, reconstruct_(medium, axis, first, count, scratch), fluxes,
             scratch.to_next_field, rows_to_come(medium, *scratch.update, axis, first));
    }

    void join(const Medium& medium, int axis, Index first, int count, RowStates states, Real* fluxes,
              Index to_next_flux, [[maybe_unused]] const Array<const Real*, 2>& to_come) const override {
        // The axis is turned to run with a flow, so that the loop has no side to choose.
        const Real scale = Law::follows_flow ? medium.speed[axis].scale / LawRows<Law>::unit_flow : 1;
        if (scale < 0) {
            std::swap(states.left, states.right);
            std::swap(states.changes.left, states.changes.right);
        }
        const Row row{{this->law_, axis}, states, medium.q + first, medium.grid.stride[axis],
                      medium.grid.size,   scale,  fluxes,           to_next_flux};
        if constexpr (Law::is_formula) {
            join_by_formulas<Riemann, Law::is_scalar>(*this->law_.formulas, axis, states, count, fluxes, to_next_flux,
                                                      [&](int face) { row.join_safely(face); });
        } else {
            join_row(row, count, to_come);
        }
    }

private:
    using View = AxisView<Law>;
    using State = typename Law::State;

    struct Row {
        View view;
        RowStates states;
        // The cells on the right of the faces.
        const Real* q;
        Index stride;
        Index size;
        Real scale;
        Real* fluxes;
        Index to_next_flux;

        FLUXMARCH_INLINE typename View::Face face_at(int face) const {
            typename View::Face law = view.face(LawRows<Law>::unit_flow);
            law.auxiliary = max(view.law.auxiliary_at(q + face - stride, size), view.law.auxiliary_at(q + face, size));
            return law;
        }

        FLUXMARCH_INLINE FaceStates<State> states_at(int face) const {
            return {view.load(states.left + face, states.to_next_field),
                    view.load(states.right + face, states.to_next_field)};
        }

        FLUXMARCH_INLINE FaceStates<State> cells_at(int face) const {
            return {view.load(q + face - stride, size), view.load(q + face, size)};
        }

        FLUXMARCH_INLINE Real margin(int face) const { return face_at(face).margin(states_at(face), cells_at(face)); }

        FLUXMARCH_INLINE void store(const typename Law::Fluxes& flux, int face) const {
            view.law.for_each_flux([&](int number) {
                fluxes[view.place(number) * to_next_flux + face] =
                    (Law::follows_flow ? scale : 1) * entry(flux, number);
            });
        }

        FLUXMARCH_INLINE void join(int face) const {
            store(riemann_flux(face_at(face), Riemann{}, states_at(face), cells_at(face)), face);
        }

        void join_safely(int face) const {
            store(numerical_flux(face_at(face), Riemann{}, states_at(face), cells_at(face)), face);
        }
    };

    // Faces that drop to first order are rare, and a choice at each would slow the loop. The copy of `row` is one that
    // no store can change.
    [[gnu::flatten]] static void join_row(const Row row, int count, const Array<const Real*, 2>& to_come) {
        if constexpr (Law::is_scalar) {
            if (const RowStates& q = row.states; q.changes.left != nullptr) {
                const Real sign = row.scale < 0 ? -1 : 1;
                for_lanes_fetching<1>(count, to_come, row.size, [&](int face) {
                    row.store(Riemann::flux(row.face_at(face), multiply_add(sign, q.changes.left[face], q.left[face]),
                                            multiply_add(-sign, q.changes.right[face], q.right[face])),
                              face);
                });
                return;
            }
        }
        for_lanes_fetching<Law::fields>(count, to_come, row.size, [&](int face) { row.join(face); });
        if constexpr (!Law::is_scalar) {
            const bool is_safe =
                row.states.is_safe || max_over_lanes(count, [&](int face) { return -row.margin(face); }) < 0;
            for (int face = 0; face < count && !is_safe; ++face) {
                if (!(row.margin(face) > 0)) {
                    Row(row).join_safely(face);
                }
            }
        }
    }

    static List<SafeChange<Real>> safe_changes([[maybe_unused]] const Law& law) {
        List<SafeChange<Real>> changes;
        if constexpr (Law::has_safe_changes) {
            for (int field = 0; field < Law::fields; ++field) {
                changes.push_back(law.safe_change(field));
            }
        }
        return changes;
    }

    RowReconstruction reconstruct_;
};

}  // namespace fluxmarch
