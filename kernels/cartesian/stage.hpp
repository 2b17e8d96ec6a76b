// A stage is two launches. The boundary kernel fills periodic ghost cells and computes the fluxes of the faces whose
// stencil crosses a boundary. The sweep then computes all other fluxes and updates the cells.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/state/conversion.hpp"
#include "kernels/state/flux_budget.hpp"
#include "kernels/state/halo.hpp"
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

struct BoundaryPass {
    Medium medium;
    BoundaryFluxes fluxes;
    // For the fluxes that this pass replaces, which the stage before it has used.
    BudgetEntry entry{};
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

// The first launch, compiled for one law.
class BoundaryKernels : public Interface {
public:
    virtual void prepare(const BoundaryPass& pass) const = 0;
    // On a CPU: finds and books the fluxes of the boundaries that a block touches. It must hold all of their `radius`
    // cells, and lines must be twice that long.
    virtual void prepare_block(const BoundaryPass& pass, const Block& block) const = 0;
};

// Stages that wait, and then pass through memory together.
class StageQueue : public Interface {
public:
    virtual bool is_empty() const = 0;
    virtual bool is_full() const = 0;
    // For each group in turn. Both passes are of the stage's own state and time, and the entry is of its own fluxes.
    // `primitives` takes the primitive form of the result, where that is another array. It must not be the stage's q.
    virtual void push(const BoundaryPass& boundaries, const SweepPass& sweep, Real* primitives) = 0;
    // The first state needs its ghost cells. Of the peaks, only the last stage's is found.
    // On several ranks it sends the last state's halo, and the next run receives it.
    virtual void run() = 0;
};

// What fused stages call beside the sweep. All of it must outlive them.
struct StageParts {
    const BoundaryKernels& boundaries;
    // Each may be null.
    const Conversion* conversion;
    Halo* halo;
};

// The second launch, compiled for one law and one scheme.
class Sweep : public Interface {
public:
    virtual void run(const SweepPass& pass) const = 0;
    // Null where fusing stages would not pay. The sweep must outlive it.
    virtual std::unique_ptr<StageQueue> make_queue(const Problem& /*problem*/, const Medium& /*medium*/,
                                                   const StageParts& /*parts*/) const {
        return nullptr;
    }
};

std::unique_ptr<BoundaryKernels> make_boundary_kernels(const Executor& executor, const LawSetup<Real>& law,
                                                       const Scheme& scheme);
// In the shape of this build's device.
std::unique_ptr<Sweep> make_sweep(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme,
                                  const Grid& grid);

}  // namespace fluxmarch
