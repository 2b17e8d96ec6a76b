// A warp marches along y with its stencil in registers, and its lanes trade along x by shuffles, so each face of a
// column is computed once.
#pragma once

#include "kernels/tiles/column_fluxes.hpp"
#include "kernels/tiles/tile_ends.hpp"

namespace fluxmarch {

// One lane's march along one axis. States and fluxes are in the order of AxisView. A bare march is that of a 2-D tile
// far from boundaries, with a uniform source, and tests for none of that.
template <class Rules, bool IsBare = false>
class ColumnMarch {
public:
    using Law = typename Rules::Law;

    using Carried = typename Rules::Carried;
    // A system has no registers to spare for it.
    static constexpr bool carries_in_scratch = Law::fields > 1;

    FLUXMARCH_INLINE ColumnMarch(const Rules& rules, const TileTask& task, const Column& column, int axis,
                                 int dimension, Carried* in_scratch)
        : in_scratch_(in_scratch),
          rules_(rules),
          law_(rules.law),
          task_(task),
          medium_(task.boundaries.medium),
          column_(column),
          view_{law_, IsBare ? 1 : axis},
          is_first_(IsBare || axis == dimension - 1),
          along_(task.faces[view_.axis]),
          across_(task.faces[0]),
          update_(task.update),
          q_(medium_.q),
          source_(medium_.source),
          diffuses_(medium_.diffuses) {}

    FLUXMARCH_INLINE void run() const {
        const int axis = view_.axis;
        const bool marches = axis > 0;
        const int rows = marches ? task_.tile.extent[axis] : 1;
        const int first_face = Rules::is_by_cells ? -1 : 0;
        const Triple<Index> first_cell = task_.tile.in_box(column_.first_cell);
        CellWalk walk(medium_.grid, first_cell, axis, marches ? radius : 0);
        Window cells{};
        if (marches) {
            FLUXMARCH_UNROLL
            for (int place = 1 - first_face; place < 2 * radius; ++place) {
                cells[place] = load(walk.next(along_.stride));
            }
        } else {
            cells[radius - 1] = load(walk.next(along_.stride));
        }
        // Of the face, and of the cell that follows it.
        Index at = medium_.grid.at(first_cell) + (marches ? first_face : 1) * along_.stride;
        Carried in_registers{{}, law_.template zeros<Fluxes>()};
        Carried& carried = carries_in_scratch ? (*in_scratch_ = in_registers) : in_registers;
        FLUXMARCH_KEEP_LOOP
        for (int face = marches ? first_face : 1; face <= rows; ++face, at += along_.stride) {
            spare_registers();
            Crossing along = nothing();
            if (marches) {
                FLUXMARCH_UNROLL
                for (int place = 1; place < 2 * radius; ++place) {
                    cells[place - 1] = cells[place];
                }
                cells[2 * radius - 1] = load(walk.next(along_.stride));
            }
            if (marches && column_.is_in_block()) {
                const Edge behind = carried.edge;
                Edges own{};
                if constexpr (Rules::is_by_cells) {
                    own = rules_.edges(cells, medium_, along_, at, true);
                    carried.edge = {own.upper, own.is_safe};
                }
                if (face >= 0) {
                    const Fluxes upper = flux(cells, behind, own, view_, along_, face, at, 0);
                    along =
                        crossing(cells[radius - 1].state, {carried.flux, upper}, along_, at - along_.stride, face > 0);
                    carried.flux = upper;
                }
            }
            if (face > 0) {
                finish(cells[radius - 1], along, at - along_.stride, marches ? face - 1 : 0);
            }
        }
    }

private:
    using State = typename Law::State;
    using Fluxes = typename Law::Fluxes;
    using Cell = typename Rules::Cell;
    using Edge = typename Rules::Edge;
    using Edges = typename Rules::Edges;
    using Window = typename Rules::Window;
    static constexpr int radius = Rules::radius;

    // What a cell's two faces across one axis do to it, times its width.
    struct NoTerm {};
    struct Crossing {
        // The flux through the upper one less that through the lower.
        Fluxes net;
        std::conditional_t<Rules::may_have_term, CellTerm<State>, NoTerm> term;
    };

    FLUXMARCH_INLINE Crossing nothing() const { return {law_.template zeros<Fluxes>(), {}}; }

    FLUXMARCH_INLINE Crossing crossing([[maybe_unused]] const State& cell, const FaceStates<Fluxes>& fluxes,
                                       [[maybe_unused]] const AxisFaces& faces, [[maybe_unused]] Index at,
                                       [[maybe_unused]] bool is_updated) const {
        Crossing result = nothing();
        law_.for_each_flux(
            [&](int number) { entry(result.net, number) = entry(fluxes.right, number) - entry(fluxes.left, number); });
        if constexpr (Rules::may_have_term) {
            if (has_cell_term(law_) && is_updated) {
                result.term = axis_term(view_.face(0), cell, fluxes, faces.fall(at));
            }
        }
        return result;
    }

    FLUXMARCH_INLINE Index place_of(int field, Index at) const {
        return Law::is_scalar ? at : view_.place(field) * medium_.grid.size + at;
    }

    FLUXMARCH_INLINE Cell load(Index at) const {
        if constexpr (Law::is_linear && !Rules::is_plain) {
            return {medium_.state_at(law_, at), 0};
        } else {
            const State state = law_.to_primitive(law_.state_from([&](int field) { return q_[place_of(field, at)]; }));
            return {state, law_.auxiliary(state)};
        }
    }

    // Through the face below the present cell, which lies in a row of the march.
    FLUXMARCH_INLINE Fluxes flux(const Window& cells, [[maybe_unused]] const Edge& behind,
                                 [[maybe_unused]] const Edges& own, const AxisView<Law>& view, const AxisFaces& faces,
                                 int face, Index at, int row) const {
        if (!IsBare && !faces.is_inner(face)) {
            return stored_boundary_flux(task_, view, column_, face, row);
        }
        auto fluxes = law_.template zeros<Fluxes>();
        if constexpr (!Rules::is_by_cells) {
            fluxes = rules_.flux(cells, medium_, view.face(Law::is_linear ? faces.speed[at] : faces.speed.scale),
                                 view.axis, at);
        } else if (Rules::is_plain || medium_.terms != Terms::diffusion) {
            fluxes = rules_.flux(cells, behind, own, view, faces);
        }
        if (Rules::may_diffuse && diffuses_) {
            rules_.add_diffusion(cells, medium_, view, faces, at, fluxes);
        }
        return fluxes;
    }

    // Both it and the cell are in the order of x.
    FLUXMARCH_INLINE Crossing crossing_along_x(const Cell& cell, Index at, int row) const {
        Window cells{};
        FLUXMARCH_UNROLL
        for (int offset = Rules::is_by_cells ? 1 - radius : -radius; offset < radius; ++offset) {
            cells[radius + offset].state =
                offset == 0 ? cell.state : column_.beside(offset, cell.state, law_.field_count());
        }
        Edge left{};
        Edges own{};
        if constexpr (Rules::is_by_cells) {
            own = rules_.edges(cells, medium_, across_, at, column_.place >= -1 && column_.place <= column_.width);
            left.state = column_.beside(-1, own.upper, law_.field_count());
            left.is_safe =
                Law::has_safe_changes && Rules::is_plain && column_.warp.beside(-1, own.is_safe ? 1 : 0) != 0;
        }
        if constexpr (Law::has_auxiliary) {
            cells[radius].auxiliary = cell.auxiliary;
            cells[radius - 1].auxiliary = column_.warp.beside(-1, cell.auxiliary);
        }
        auto lower = law_.template zeros<Fluxes>();
        if (column_.has_face()) {
            lower = flux(cells, left, own, {law_, 0}, across_, column_.first_cell[0], at, row);
        }
        return crossing(cell.state, {lower, column_.beside(1, lower, law_.flux_count())}, across_, at,
                        column_.is_in_block());
    }

    FLUXMARCH_INLINE void finish(const Cell& cell, const Crossing& along, Index at, int row) const {
        // Between the orders of y and of x.
        const AxisView<Law> turn{law_, Law::dimension > 1 ? 1 : 0};
        const bool is_last = view_.axis < 2;
        const State state_across = turn.turned(cell.state);
        const Crossing across = is_last ? crossing_along_x({state_across, cell.auxiliary}, at, row) : nothing();
        if (!column_.is_in_block()) {
            return;
        }
        const Real per_height = Rules::is_plain ? along_.inverse_width.uniform : along_.inverse_width[at];
        const Real per_width = Rules::is_plain ? across_.inverse_width.uniform : across_.inverse_width[at];
        const Fluxes net_turned = turn.turned(across.net);
        // The march along z leaves its inflow in the result, so that a cell is rounded as it is in 1-D. If that array
        // holds an earlier state, it leaves the whole change so far.
        const bool passes_change = !(is_first_ && is_last) && update_.overwrites_earlier();
        State inflow = law_.state_from([&](int field) {
            const Index place = place_of(field, at);
            const Real so_far = IsBare
                                    ? source_.uniform
                                    : (is_first_ ? source_[place] : (passes_change ? Real(0) : update_.result[place]));
            return multiply_add(-entry(net_turned, field), per_width,
                                multiply_add(-entry(along.net, field), per_height, so_far));
        });
        [[maybe_unused]] decltype(Crossing::term) term{};
        if constexpr (Rules::may_have_term) {
            term.add(per_height, along.term);
            term.add(per_width, {turn.turned(across.term.rate), turn.turned(across.term.deferred)});
            law_.for_each_field([&](int field) { inflow[field] += term.rate[field]; });
        }
        // All loads come before the first store, which the compiler could not move them past.
        State result = law_.state_from([&](int field) {
            const Index place = place_of(field, at);
            const Real rate = entry(inflow, field);
            if (!is_last && !passes_change) {
                return rate;
            }
            const Real own = update_.state[place];
            const Real change = is_last && passes_change ? multiply_add(update_.step, rate, update_.result[place])
                                                         : update_.change_of(own, place, rate, update_.alpha_count);
            return is_last ? own + change : change;
        });
        if constexpr (Rules::may_have_term) {
            if (has_cell_term(law_)) {
                end_term(result, cell.state, term, at, is_last);
            }
        }
        law_.for_each_moving_field([&](int field) { update_.result[place_of(field, at)] = entry(result, field); });
    }

    // `result` holds the term already.
    FLUXMARCH_INLINE void end_term(State& result, const State& cell, CellTerm<State> term, Index at,
                                   bool is_last) const {
        if (is_last) {
            if constexpr (Law::ends_stages && Law::dimension == 3) {
                // The march along z has left only its rate.
                const AxisFaces& faces = task_.faces[2];
                const CellTerm<State> along_z =
                    axis_term(FaceOf<Law>{law_, NormalOf<Law>::along_axis(2, 1)}, cell, {}, faces.fall(at));
                term.add(faces.inverse_width[at], {{}, along_z.deferred});
            }
            term.rate = end_stage(law_, result, cell, term, update_.cell_stage(source_[at]), AllAxes{});
        }
        CellBudgetEntry budget = update_.nonconservative;
        budget.from = is_first_ ? budget.from : budget.to;
        law_.for_each_moving_field([&](int field) { budget.book(place_of(field, at), term.rate[field]); });
    }

    // A short flux has registers to spare for these. A long one reads them from scratch memory as it needs them.
    template <class T>
    using Kept = std::conditional_t < Law::is_scalar&& radius<3, const T, const T&>;

    Carried* in_scratch_;
    const Rules& rules_;
    const Law& law_;
    const TileTask& task_;
    const Medium& medium_;
    const Column column_;
    const AxisView<Law> view_;
    const bool is_first_;
    Kept<AxisFaces> along_;
    Kept<AxisFaces> across_;
    Kept<StageUpdate> update_;
    Kept<Real*> q_;
    Kept<Coefficient> source_;
    const bool diffuses_;
};

}  // namespace fluxmarch
