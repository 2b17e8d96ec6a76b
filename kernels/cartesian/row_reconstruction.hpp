// The two states at each face of a row, on a CPU. It knows no law, so it is compiled once for all.
#pragma once

#include <memory>

#include "kernels/cartesian/frame_rows.hpp"
#include "kernels/cartesian/row_stage.hpp"

namespace fluxmarch {

// A thread's rows for the values at faces. Each holds all fields.
struct ScratchRows {
    Real* left;
    Real* right;
    // From a row of one field to that of the next, here and among the fluxes.
    Index to_next_field;
    // What the fluxes are for, so that its arrays can be fetched early.
    const StageUpdate* update;
    // Along y and z, a row of faces leaves in `ahead` the values on the left of the next one, which finds them in
    // `behind` unless that is null. The last entry of the first field's row is 1 if they are all safe.
    const Real* behind = nullptr;
    Real* ahead = nullptr;
};

struct RowStates : FaceStates<const Real*> {
    Index to_next_field;
    // True if all reconstructed states are admissible.
    bool is_safe;
    // If given, the pointers above are to the cells, and the states are left + changes.left and right - changes.right.
    FaceStates<const Real*> changes{};
};

class RowReconstruction {
public:
    // `safe_changes` has an entry for each field, or none. A cheap flux of one field is faster from a row of changes
    // than from two of states, and `may_give_changes` allows that. `frames` may be null.
    RowReconstruction(const Scheme& scheme, List<SafeChange<Real>> safe_changes, bool may_give_changes,
                      std::unique_ptr<const FrameRows> frames);

    RowStates operator()(const Medium& medium, int axis, Index first, int count, ScratchRows& rows) const;

private:
    // One field's values on the left of `count` faces. A negative stride gives those on the right.
    using OneSide = void (*)(const Scheme& scheme, const Real* q, const Real* inverse_widths, Index stride, int count,
                             Real* values);
    // One field's values at the lower and upper faces of `count` cells, and whether all changes are safe. Without
    // `at_lower`, it leaves the changes in `at_upper`.
    using BothFaces = bool (*)(const Scheme& scheme, const Real* q, Index stride, int count, Real share,
                               const Real* scale, Real* at_lower, Real* at_upper);

    RowStates by_cells(const Medium& medium, int axis, Index first, int count, ScratchRows& rows) const;

    void in_frames(const AxisRow& cells, FaceStates<Real*> edges) const;

    Scheme scheme_;
    std::unique_ptr<const FrameRows> frames_;
    List<SafeChange<Real>> safe_changes_;
    bool gives_changes_;
    // Null at first order.
    OneSide one_side_ = nullptr;
    // Null unless both faces of a cell share their work.
    BothFaces both_faces_ = nullptr;
};

}  // namespace fluxmarch
