// On a CPU a stage is two launches. The boundary kernel fills periodic ghost cells and computes the fluxes of the faces
// whose stencil crosses a boundary. The sweep then computes all other fluxes and updates the cells.
#pragma once

#include "kernels/cartesian/stage.hpp"
#include "kernels/state/conversion.hpp"
#include "kernels/state/halo.hpp"

namespace fluxmarch {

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
    // From now on they serve only these groups, and take their sides by fixed weights where they can.
    virtual void fold(const Problem& /*problem*/, const List<Medium>& /*media*/) {}
    virtual void prepare(const BoundaryPass& pass) const = 0;
    // Finds and books the fluxes of the boundaries that a block touches. It must hold all of their `radius`
    // cells, and lines must be twice that long.
    virtual void prepare_block(const BoundaryPass& pass, const Block& block) const = 0;
};

class CpuSweep;

// Those of one kind of stage. They must outlive a queue that has its stages.
struct StageKernels {
    std::shared_ptr<BoundaryKernels> boundaries;
    std::shared_ptr<const CpuSweep> sweep;
};

// Stages that wait, and then pass through memory together.
class StageQueue : public Interface {
public:
    virtual bool is_empty() const = 0;
    virtual bool is_full() const = 0;
    // For each group in turn. Both passes are of the stage's own state and time, and the entry is of its own fluxes.
    // `primitives` takes the primitive form of the result, where that is another array. It must not be the stage's q.
    virtual void push(const StageKernels& kernels, const BoundaryPass& boundaries, const SweepPass& sweep,
                      Real* primitives) = 0;
    // The first state needs its ghost cells. Of the peaks, only the last stage's is found.
    // On several ranks it sends the last state's halo, and the next run receives it.
    virtual void run() = 0;
};

// What fused stages call beside the sweep. All of it must outlive them.
struct StageParts {
    // Each may be null.
    const Conversion* conversion;
    Halo* halo;
};

// The second launch, compiled for one law and one scheme.
class Sweep : public Interface {
public:
    virtual void run(const SweepPass& pass) const = 0;
    // The same in the calling thread, with no peak.
    virtual void run_in(Index thread, const SweepPass& pass) const = 0;
};

std::unique_ptr<BoundaryKernels> make_boundary_kernels(const Executor& executor, const LawSetup<Real>& law,
                                                       const Scheme& scheme);
// For the sweeps of a split step. They fill no ghost cells.
std::unique_ptr<BoundaryKernels> make_split_boundary_kernels(const Executor& executor, const LawSetup<Real>& law,
                                                             const Scheme& scheme);
// Those of the periodic axes.
void wrap_ghosts(const Executor& executor, const Medium& medium);

}  // namespace fluxmarch
