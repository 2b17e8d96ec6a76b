#pragma once

#include "kernels/coefficients/sites.hpp"
#include "kernels/coefficients/tensor_cells.hpp"
#include "kernels/portable/ranges.hpp"
#include "kernels/state/field_group.hpp"

// A patch whose conditions depend on the fields at its faces. Each stage finds those, and leaves the values and
// coefficients that the boundary kernels take.

namespace fluxmarch {

struct FollowingArrays {
    BoundaryData boundaries;
    // As in BoundaryData.
    Real* values;
    Real* coefficients;
    // The first of all primitive fields.
    const Real* q;
    Index field_stride;
    TensorCells tensor;
};

// What the kernel knows of one field on the patch.
struct FollowingField {
    struct Program {
        const Instruction* instructions;
        Routine routine;
        DataValues data;
    };

    Program inflow;
    Program slope;
    Program coefficient;
    Coefficient diffusivity;
    bool follows_fields;
    FaultRecord* inflow_faults;
    FaultRecord* coefficient_faults;
};

class FollowingPatch {
public:
    // One diffusivity for each field.
    FollowingPatch(const Problem& problem, const Sites& sites, std::size_t patch,
                   const List<Coefficient>& diffusivities);

    // For those of these boundary faces that it holds.
    void refresh(const FollowingArrays& arrays, const IndexRanges& faces, Instant time, bool is_in_loop) const;
    void collect_faults(FaultLog& faults) const;

private:
    Executor executor_;
    List<Id> faces_;
    DeviceArray<BoundarySpot> spots_;
    std::vector<DeviceFormula> formulas_;
    DeviceArray<FollowingField> fields_;
};

}  // namespace fluxmarch
