// A stage is two launches. The boundary kernel fills periodic ghost cells and computes the fluxes of the faces whose
// stencil crosses a boundary. The sweep then computes all other fluxes and updates the cells.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/state/flux_budget.hpp"
#include "kernels/state/halo.hpp"
#include "kernels/state/stage_loop.hpp"

namespace fluxmarch {

// The fluxes of the `radius` faces at each end of every line, in 2 * reach layers for each field.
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

struct BoundaryPass {
    Medium medium;
    BoundaryFluxes fluxes;
    // For the fluxes that this pass replaces, which the stage before it has used.
    BudgetEntry budget_entry{};
    // Across each axis, on an even grid.
    Triple<double> face_area{};
    Real step_over_density = 0;
    // If given, takes the largest rate of a cell at a boundary.
    Real* boundary_rate = nullptr;

    // `first` is the index of a cell on it.
    FLUXMARCH_INLINE double area_of_line(int axis, Index first) const {
        return medium.volumes != nullptr
                   ? static_cast<double>(medium.volumes[first] * medium.inverse_width[axis][first])
                   : face_area[axis];
    }
};

struct SweepPass {
    Medium medium;
    BoundaryFluxes boundary_fluxes;
    StageUpdate update;
    // If given, takes the largest |q| of the result.
    Real* peak = nullptr;
    // The cells to update.
    Block cells = medium.grid.owned;
};

// Stages that wait, and then pass through memory together.
class StageQueue {
public:
    StageQueue() = default;
    StageQueue(const StageQueue&) = delete;
    StageQueue& operator=(const StageQueue&) = delete;
    virtual ~StageQueue() = default;

    virtual bool is_empty() const = 0;
    virtual bool is_full() const = 0;
    // Both passes are of the stage's own state and time, and the booking is of its own fluxes.
    virtual void push(const BoundaryPass& boundaries, const SweepPass& sweep) = 0;
    // The first state needs its ghost cells. Of the peaks, only the last stage's is found.
    // On several ranks it sends the last state's halo, and the next run receives it.
    virtual void run() = 0;
};

// The second launch, compiled for one law and one scheme.
class Sweep {
public:
    Sweep() = default;
    Sweep(const Sweep&) = delete;
    Sweep& operator=(const Sweep&) = delete;
    virtual ~Sweep() = default;

    virtual void run(const SweepPass& pass) const = 0;
    // Null where fusing stages would not pay. The sweep must outlive it.
    virtual std::unique_ptr<StageQueue> make_queue(const Problem& /*problem*/, const Medium& /*medium*/,
                                                   Halo* /*halo*/) const {
        return nullptr;
    }
};

void prepare_boundaries(const Executor& executor, EquationKind equation, const Scheme& scheme,
                        const BoundaryPass& pass);

// It fills the ghost cells behind boundaries as well, so only the boundaries' own faces have fluxes here.
void prepare_system_boundaries(const Executor& executor, const Scheme& scheme, const BoundaryPass& pass);

// On a CPU: finds and books the fluxes of the boundaries that a block touches. It must hold all of their `radius`
// cells, and lines must be twice that long.
void prepare_block_boundaries(EquationKind equation, const Scheme& scheme, const BoundaryPass& pass,
                              const Block& block);

std::unique_ptr<Sweep> make_advection_sweep(const Executor& executor, const Scheme& scheme, const Grid& grid);
std::unique_ptr<Sweep> make_system_sweep(const Executor& executor, const Scheme& scheme, const Medium& medium);
std::unique_ptr<Sweep> make_burgers_sweep(const Executor& executor, const Scheme& scheme, const Grid& grid);

}  // namespace fluxmarch
