// A one-step scheme's sweep of one column. Along y and z a lane keeps its stencil in registers, and along x the lanes
// trade by shuffles. So each cell is predicted once, and each face computed once.
#pragma once

#include "kernels/cartesian/swept_cells.hpp"
#include "kernels/numerics/reconstruction/cell_frame.hpp"
#include "kernels/tiles/column_fluxes.hpp"
#include "kernels/tiles/tile_ends.hpp"

namespace fluxmarch {

// States and fluxes are in the order of AxisView.
template <class Law>
class SplitMarch {
public:
    FLUXMARCH_INLINE SplitMarch(const Law& law, const OneStep& scheme, int riemann, const TileTask& task,
                                const Column& column)
        : law_(law),
          scheme_(scheme),
          riemann_(riemann),
          task_(task),
          medium_(task.boundaries.medium),
          column_(column),
          view_{law, task.update.part.axis},
          faces_(task.faces[view_.axis]) {}

    // `is_across` is true along x. As a constant it keeps the cells in registers.
    FLUXMARCH_INLINE void run(bool is_across) const {
        const int onward = is_across ? 1 : view_.axis;
        const Index stride = medium_.grid.stride[onward];
        const int rows = task_.tile.extent[onward];
        CellWalk walk(medium_.grid, task_.tile.in_box(column_.first_cell), onward, is_across ? 0 : 2);
        // The cells behind the present one and ahead of it.
        FaceStates<State> beside{law_.zeros(), law_.zeros()};
        Cell behind{law_.zeros(), 0, 0, {0}, {law_.zeros(), law_.zeros()}};
        Index next = 0;
        Fluxes lower = law_.template zeros<Fluxes>();
        FLUXMARCH_KEEP_LOOP
        for (int row = is_across ? 0 : -3; row < (is_across ? rows : rows + 1); ++row) {
            spare_registers();
            const Index loaded = walk.next(stride);
            const State state = load(loaded);
            Cell own{is_across ? state : beside.right, 0, is_across ? loaded : next, {0}, {}};
            beside = is_across ? FaceStates<State>{traded(-1, state), traded(1, state)}
                               : FaceStates<State>{behind.state, state};
            next = loaded;
            const int place = is_across ? column_.first_cell[0] : row;
            if (is_across || row >= -1) {
                predict(own, beside, place, !is_across || (column_.place >= -1 && column_.place <= column_.width));
            }
            if (is_across) {
                behind = {beside.left,
                          Law::has_auxiliary ? column_.warp.beside(-1, own.auxiliary) : Real(0),
                          0,
                          traded(own.swept),
                          {own.state, traded(-1, own.edges.right)}};
            }
            Fluxes flux = law_.template zeros<Fluxes>();
            if (is_across ? column_.has_face() : row >= 0) {
                flux = faces_.is_inner(place) ? inner_flux(behind, own)
                                              : stored_boundary_flux(task_, view_, column_, place, is_across ? row : 0);
            }
            const Fluxes upper = is_across ? column_.beside(1, flux, law_.flux_count()) : flux;
            if (is_across ? column_.is_in_block() : row > 0) {
                finish(is_across ? own : behind, is_across ? flux : lower, upper);
            }
            behind = own;
            lower = flux;
        }
    }

private:
    using State = typename Law::State;
    using Fluxes = typename Law::Fluxes;

    struct Cell {
        State state;
        Real auxiliary;
        Index at;
        SweptCell<Real> swept;
        // At its lower and upper face, after half a step.
        FaceStates<State> edges;
    };

    FLUXMARCH_INLINE Index place_of(int field, Index at) const {
        return Law::is_scalar ? at : view_.place(field) * medium_.grid.size + at;
    }

    FLUXMARCH_INLINE State load(Index at) const {
        if constexpr (Law::is_linear) {
            return medium_.state_at(law_, at);
        } else {
            return law_.to_primitive(view_.load(medium_.q + at, medium_.grid.size));
        }
    }

    FLUXMARCH_INLINE State traded(int offset, const State& state) const {
        return column_.beside(offset, state, law_.field_count());
    }

    // That of the lane on the left, as far as a flux reads it.
    FLUXMARCH_INLINE SweptCell<Real> traded(SweptCell<Real> swept) const {
        if (Law::is_linear && scheme_.is_centred) {
            const Warp& warp = column_.warp;
            swept = {warp.beside(-1, swept.step_over_mass), warp.beside(-1, swept.before),
                     warp.beside(-1, swept.after)};
        }
        return swept;
    }

    FLUXMARCH_INLINE auto face_at(Index face) const {
        return view_.face(Law::is_linear ? faces_.speed[face] : faces_.speed.scale);
    }

    // The boundary's fluxes have the edges of a cell beside it. Here that cell counts with its own state.
    FLUXMARCH_INLINE void predict(Cell& cell, FaceStates<State> beside, int place, bool has_neighbours) const {
        cell.auxiliary = law_.auxiliary(cell.state);
        cell.swept = swept_cell<Law::is_linear>(medium_, task_.update.part, task_.update.step, cell.at);
        cell.edges = {cell.state, cell.state};
        const TileBlock& inner = task_.tile.inner;
        if (scheme_.is_centred || !has_neighbours || place < inner.begin[view_.axis] ||
            place >= inner.end[view_.axis]) {
            return;
        }
        Stretch<Real> stretch{1, 1};
        if (const Real* const inverse = shifted(faces_.inverse_width.values, cell.at)) {
            stretch = Stretch<Real>::of(inverse[-faces_.stride], *inverse, inverse[faces_.stride]);
        }
        const FaceStates<Real> differences{entry(cell.state, 0) - entry(beside.left, 0),
                                           entry(beside.right, 0) - entry(cell.state, 0)};
        Real rest = 0;
        if (feels_gravity(law_)) {
            rest = rest_change(law_, cell.state, faces_.fall(cell.at));
            const auto levelled = [&](const State& other, int offset) {
                return with_more_pressure(
                    law_, other,
                    static_cast<Real>(-offset) *
                        (rest + rest_change(law_, other, faces_.fall(cell.at + offset * faces_.stride))));
            };
            beside = {levelled(beside.left, -1), levelled(beside.right, 1)};
        }
        // The slope towards the upper face, and then that towards the lower one if it is another.
        FLUXMARCH_KEEP_LOOP
        for (int sign = 1; sign >= (scheme_.is_symmetric ? 1 : -1); sign -= 2) {
            const auto cells_of = [&](int field) {
                const Real below = entry(beside.left, field);
                const Real above = entry(beside.right, field);
                const Real own = entry(cell.state, field);
                return sign > 0 ? ThreeCells<Real>{below, own, above, stretch}
                                : ThreeCells<Real>{-above, -own, -below, {stretch.ahead, stretch.behind}};
            };
            const State rise = with_more_pressure(law_, rise_of(cells_of), rest);
            const FaceStates<State> edges = scheme_.edges(face_at(cell.at), face_at(cell.at + faces_.stride),
                                                          cell.state, rise, differences, cell.swept);
            cell.edges = {edges.left, sign > 0 ? edges.right : cell.edges.right};
        }
    }

    // Only the default limiter is written out.
    template <class CellsOf>
    FLUXMARCH_INLINE State rise_of(const CellsOf& cells_of) const {
        if constexpr (!Law::is_formula) {
            if (scheme_.slope == 0 && faces_.inverse_width.values == nullptr) {
                return law_.state_from([&](int field) {
                    const ThreeCells<Real> cells = cells_of(field);
                    return Slopes::First::change(cells.own - cells.behind, cells.ahead - cells.own);
                });
            }
        }
        return law_.state_from([&](int field) { return chosen_change(scheme_.slope, cells_of(field)); });
    }

    FLUXMARCH_INLINE Fluxes inner_flux(const Cell& left, const Cell& right) const {
        auto face = face_at(right.at);
        const FaceStates<State> cells{left.state, right.state};
        if (scheme_.is_centred) {
            return centred_flux(scheme_, face, cells, FaceStates<SweptCell<Real>>{left.swept, right.swept});
        }
        face.auxiliary = max(left.auxiliary, right.auxiliary);
        FaceStates<State> states{left.edges.right, right.edges.left};
        if constexpr (!Law::is_scalar) {
            make_admissible(face, states, cells);
        }
        if constexpr (!Law::is_formula) {
            if (takes_first_riemann<Law>(riemann_)) {
                return riemann_flux(face, typename Law::Riemanns::First{}, states, cells);
            }
        }
        return riemann_flux(face, CalledRiemann{riemann_}, states, cells);
    }

    FLUXMARCH_INLINE void finish(const Cell& cell, const Fluxes& lower, const Fluxes& upper) const {
        const StageUpdate& update = task_.update;
        const Real inverse_width = faces_.inverse_width[cell.at];
        const Real ratio = update.step * inverse_width;
        // All loads come before the first store, which the compiler could not move them past.
        State result = law_.state_from([&](int field) {
            const Real own = update.state[place_of(field, cell.at)];
            const Real net = entry(lower, field) - entry(upper, field);
            return Law::is_linear && faces_.speed.values != nullptr
                       ? cell.swept.updated(own, ratio * net, update.part.is_last_sweep)
                       : multiply_add(ratio, net, own);
        });
        if constexpr (may_have_cell_term<Law>) {
            if (has_cell_term(law_)) {
                const State midway = law_.state_from(
                    [&](int field) { return Real(0.5) * (cell.edges.left[field] + cell.edges.right[field]); });
                CellTerm<State> term{};
                term.add(inverse_width, axis_term(view_.face(0), midway, {lower, upper}, faces_.fall(cell.at)));
                update.add_cell_term(law_, result, midway, term, 0, view_.face(0).normal,
                                     [&](int field) { return place_of(field, cell.at); });
            }
        }
        law_.for_each_moving_field([&](int field) { update.result[place_of(field, cell.at)] = entry(result, field); });
    }

    const Law& law_;
    const OneStep& scheme_;
    const int riemann_;
    const TileTask& task_;
    const Medium& medium_;
    const Column column_;
    const AxisView<Law> view_;
    const AxisFaces& faces_;
};

}  // namespace fluxmarch
