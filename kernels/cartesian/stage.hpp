// What a stage on a box knows of its boundaries.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/state/flux_budget.hpp"
#include "kernels/state/stage_loop.hpp"

namespace fluxmarch {

// The fluxes of the `radius` faces at each end of every line, in 2 * radius layers for each field.
struct BoundaryFluxes {
    Real* values = nullptr;
    int radius = 1;
    Index line_count = 0;

    // The layer of a face along a line of `cells`, or -1 for a face that the sweep computes itself.
    FLUXMARCH_INLINE int layer_of(Index face, Index cells) const {
        if (face < radius) {
            return static_cast<int>(face);
        }
        return cells - face < radius ? 2 * radius - 1 - static_cast<int>(cells - face) : -1;
    }

    // The face that a layer holds. On a short line it may lie outside, or be held by an earlier layer too.
    FLUXMARCH_INLINE Index face_of(int layer, Index cells) const {
        return layer < radius ? layer : cells - (2 * radius - 1 - layer);
    }

    FLUXMARCH_INLINE Real* at(int layer, Index line, int field = 0) const {
        return values + (2 * radius * field + layer) * line_count + line;
    }
};

// One stage's entry in the accounts of the boundaries.
struct BoundaryEntry {
    BudgetEntry entry{};
    Real step_over_density = 0;
};

struct BoundaryPass {
    Medium medium;
    BoundaryFluxes fluxes;
    // A pass that precedes its sweep books the fluxes that it replaces, which the stage before it has used.
    BoundaryEntry budget{};
    // Of an even grid.
    Triple<double> face_area{};
    double cell_volume = 0;
    Index accounts_of_a_field = 0;
    // If given, takes the largest rate of a cell at a boundary.
    Real* boundary_rate = nullptr;
    // As in the StageUpdate of a split step, whose passes each book their own fluxes.
    StagePart part{};
    Real step = 0;

    // `cell` is the index of any cell on the line, and `inflow` is per unit area.
    FLUXMARCH_INLINE void book(const BoundaryEntry& stage, const LineEndConditions& side, int field,
                               const FaceCondition<Real>& condition, Index cell, Real inflow) const {
        const Coefficient& inverse_width = medium.inverse_width[side.axis];
        const double area = medium.volumes != nullptr ? static_cast<double>(medium.volumes[cell] * inverse_width[cell])
                                                      : face_area[side.axis];
        stage.entry.book(field * accounts_of_a_field + side.number, static_cast<double>(inflow) * area,
                         condition.supply(2 * stage.step_over_density * inverse_width[side.face]));
    }
};

}  // namespace fluxmarch
