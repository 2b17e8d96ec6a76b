// The sweep of a folded stencil, whose speed is limited by memory. So a team keeps its tile in scratch memory for a
// chain of Euler steps, with a halo that each step uses up.
#pragma once

#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/tiles/folded_rule.hpp"
#include "kernels/tiles/scratch_tile.hpp"
#include "kernels/tiles/tile_kernel.hpp"

namespace fluxmarch {

template <class Law, int Dimension, Folding Folds>
struct FoldedSweep {
    using Scratch = ScratchTile<Dimension>;
    using Team = typename Scratch::Team;
    static constexpr int teams_of_a_processor = 2;
    static constexpr bool chains = Scratch::chains;
    static constexpr bool reads_flow = FoldedRule<Law, Dimension, Folds>::reads_flow;

    Law law;
    Convection<Blended<Real>, typename Law::Riemanns::First> convection;
    // One for each group.
    const FoldedWeights* weights;

    static Triple<int> most_extent(int /*dimension*/) { return Scratch::most_extent(); }

    FLUXMARCH_INLINE void operator()(const Team& team, const TileTask& task) const {
        const Medium& medium = task.boundaries.medium;
        const TileBlock cells = task.tile.cells();
        const TileBlock inner = task.tile.inner;
        const int stages = chains ? task.stage_count : 1;
        Scratch::load(team, task, cells.grown(stages, Dimension).within(inner.grown(1, Dimension)));
        const Rule rule(weights[medium.first_field], medium);
        const ColumnFlow flow(
            task, reads_flow ? Scratch::column_index(medium.grid, task.tile, {{Scratch::own_column(team), 0, 0}}) : 0,
            rule.aspect());
        const bool is_euler = Store::is_euler(task);
        // No piece is as tall as the tile. The compiler must not take this apart into its tests again.
        [[maybe_unused]] int plain_rows = is_euler && rule.has_only_flow() ? least_plain_rows : Scratch::rows;
        FLUXMARCH_ON_DEVICE(asm("" : "+r"(plain_rows)));
        FLUXMARCH_KEEP_LOOP
        for (int stage = 0; stage < stages; ++stage) {
            Team::meet();
            const int layers = stages - 1 - stage;
            const TileBlock block = cells.grown(layers, Dimension);
            const auto keep = [&](const Triple<int>& cell) {
                return Keep{Scratch::cell_before(stage + 1, cell), task.stages[stage].step};
            };
            Scratch::for_each_piece(team, block.within(inner), [&](const Triple<int>& first, int count) {
                const Piece piece{rule,     flow, task.stages[stage].flow_scale, Scratch::cell_before(stage, first),
                                  first[1], count};
                if constexpr (reads_flow) {
                    if (count >= plain_rows && piece.flow_scale >= 0) {
                        return layers > 0 ? sweep<true>(piece, keep(first))
                                          : sweep<true>(piece, Store(task, first, true));
                    }
                }
                layers > 0 ? sweep<false>(piece, keep(first)) : sweep<false>(piece, Store(task, first, is_euler));
            });
            if (task.tile.clearance <= layers) {
                const TileBlock in_box = block.within(inner.grown(1, Dimension));
                for_each_boundary_cell(team, task.tile, in_box, Dimension, [&](const Triple<int>& cell) {
                    const Real own = *Scratch::cell_before(stage, cell);
                    const Gain<true, false> gain{boundary_cell_inflow(task, stage, rule, cell)};
                    layers > 0 ? keep(cell)(0, own, gain) : Store(task, cell, is_euler)(0, own, gain);
                });
            }
        }
    }

private:
    using Rule = FoldedRule<Law, Dimension, Folds>;

    // Those of most pieces.
    static constexpr int least_plain_rows = 7;

    // One thread's cells in one stage.
    struct Piece {
        const Rule& rule;
        const ColumnFlow& flow;
        Real flow_scale;
        const Real* column;
        int first_row;
        int count;
    };

    // What a cell gains in unit time: by the rule, and `unit` times that by Upwinding.
    template <bool ByRule, bool ByFlow>
    struct Gain {
        Real by_rule;
        Real by_flow = 0;
        Real unit = 0;

        FLUXMARCH_INLINE Real rate() const { return ByFlow ? multiply_add(unit, by_flow, by_rule) : by_rule; }

        FLUXMARCH_INLINE Real euler_step(Real own, Real step) const {
            own = ByRule ? multiply_add(step, by_rule, own) : own;
            return ByFlow ? multiply_add(step * unit, by_flow, own) : own;
        }
    };

    // Leaves a column's results for the next stage.
    struct Keep {
        Real* column;
        Real step;

        template <class ItsGain>
        FLUXMARCH_INLINE void operator()(int row, Real own, const ItsGain& gain) const {
            column[row * Scratch::pitch] = gain.euler_step(own, step);
        }
    };

    // Writes the last stage's results for a column.
    class Store {
    public:
        FLUXMARCH_INLINE Store(const TileTask& task, const Triple<int>& cell, bool is_euler)
            : update_(task.update),
              first_(task.boundaries.medium.grid.at(task.tile.in_box(cell))),
              stride_(task.boundaries.medium.grid.stride[1]),
              result_(update_.result + first_),
              step_(update_.step),
              is_euler_(is_euler) {}

        FLUXMARCH_INLINE static bool is_euler(const TileTask& task) {
            return task.stage_count > 1 ||
                   (task.update.alpha_count == 0 && task.update.state == task.boundaries.medium.q);
        }

        template <class ItsGain>
        FLUXMARCH_INLINE void operator()(int row, Real own, const ItsGain& gain) const {
            result_[row * stride_] = is_euler_
                                         ? gain.euler_step(own, step_)
                                         : update_.combine(first_ + row * stride_, gain.rate(), update_.alpha_count);
        }

    private:
        const StageUpdate& update_;
        Index first_;
        Index stride_;
        Real* result_;
        Real step_;
        bool is_euler_;
    };

    // A plain one is a tall piece's Euler step in a flow that is not reversed, with nothing else. It has no tests for
    // the rest, and gives the same bits.
    template <bool IsPlain, class TakeResult>
    FLUXMARCH_INLINE static void sweep(const Piece& piece, const TakeResult& take_result) {
        constexpr int pitch = Dimension > 1 ? Scratch::pitch : 0;
        const Real* const column = piece.column;
        const Index* const offsets = reads_flow ? Scratch::row_offsets(piece.first_row) : nullptr;
        Real below = column[-pitch];
        Real own = column[0];
        Upwinding<!IsPlain> upwinding(piece.flow, piece.flow_scale);
        if constexpr (reads_flow) {
            upwinding.begin(*offsets, below, own);
        }
        FLUXMARCH_UNROLL
        for (int row = 0; row < Scratch::piece - (Dimension == 3 ? 2 : 0); ++row) {
            if (row >= (IsPlain ? least_plain_rows : 1) && row == piece.count) {
                break;
            }
            const Real above = column[(row + 1) * pitch];
            const auto beside = [&](int axis, int sign) {
                const int offset = sign * piece.rule.onward(axis);
                return axis == 1 ? (offset < 0 ? below : above)
                                 : (column + offset * Scratch::stride(axis))[row * pitch];
            };
            take_result(row, own,
                        Gain<!IsPlain, reads_flow>{
                            IsPlain ? Real(0) : piece.rule.inflow(own, beside),
                            reads_flow ? upwinding.next_inflow(offsets[row], own, beside) : Real(0), upwinding.unit()});
            below = own;
            own = above;
        }
    }

    // The weights see a copy of the cell beyond a boundary, and so pass its own flux. The boundary's flux replaces
    // that.
    FLUXMARCH_INLINE Real boundary_cell_inflow(const TileTask& task, int stage, const Rule& rule,
                                               const Triple<int>& cell) const {
        const Medium& medium = task.boundaries.medium;
        const Tile& tile = task.tile;
        const Real* const centre = Scratch::cell_before(stage, cell);
        const Real own = *centre;
        const auto is_boundary = [&](int axis, int sign) {
            return sign < 0 ? along(axis, cell) < tile.inner.begin[axis] : along(axis, cell) >= tile.inner.end[axis];
        };
        const auto beside = [&](int axis, int sign) {
            return centre[is_boundary(axis, sign) ? 0 : sign * Scratch::stride(axis)];
        };
        Real inflow = rule.inflow(own, [&](int axis, int sign) { return beside(axis, sign * rule.onward(axis)); });
        if constexpr (reads_flow) {
            const ColumnFlow flow(task, Scratch::column_index(medium.grid, tile, cell), rule.aspect());
            const Index row = *Scratch::row_offsets(cell[1]);
            Upwinding<true> upwinding(flow, task.stages[stage].flow_scale);
            upwinding.begin(row, beside(1, -1), own);
            inflow = multiply_add(upwinding.unit(), upwinding.next_inflow(row, own, beside), inflow);
        }
        FLUXMARCH_KEEP_LOOP
        for (int side = 0; side < 2 * Dimension; ++side) {
            spare_registers();
            const int axis = side / 2;
            const int sign = side % 2 * 2 - 1;
            if (!is_boundary(axis, sign)) {
                continue;
            }
            Triple<Index> place = tile.in_box(cell);
            FLUXMARCH_UNROLL
            for (int other = 0; other < Dimension; ++other) {
                place[other] = CellWalk::wrapped(place[other], medium.grid.cells[other]);
            }
            const TileTask::Link& link = task.stages[stage];
            const LineEndConditions conditions{
                medium, axis, medium.grid.boundary_face(medium.grid.line_through(axis, place), side % 2), 0};
            const FaceCondition<Real> condition = conditions.with_values(link.boundary_values, 0);
            const auto flow_at = [&](int end) {
                const Index face = medium.grid.at(place) + end * medium.grid.stride[axis];
                return reads_flow ? link.flow_scale * medium.speed[axis].values[face] : medium.speed[axis].scale;
            };
            const FaceOf<Law> face{law, {static_cast<Real>(sign) * flow_at(side % 2)}};
            const Real outflow = ScalarBoundary<FaceOf<Law>>(face, [&](int /*field*/) { return condition; },
                                                             {own, beside(axis, -sign), flow_at(1 - side % 2)})
                                     .outward_flux(convection, medium.diffusion, nullptr);
            inflow += (face.flux(own) - outflow) * medium.inverse_width[axis].uniform;
            if (link.budget.entry.to != nullptr && tile.cells().holds(cell)) {
                task.boundaries.book(link.budget, conditions, 0, condition, 0, -outflow);
            }
        }
        return inflow;
    }
};

}  // namespace fluxmarch
