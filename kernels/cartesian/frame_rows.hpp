#pragma once

// Reconstruction in each cell's own frame, on a CPU's box; see cell_frame.hpp. This side knows the law, and the caller
// the limiter.

#include <functional>
#include <memory>

#include "kernels/cartesian/medium.hpp"
#include "kernels/model/interface.hpp"
#include "kernels/numerics/fluxes/scheme.hpp"

namespace fluxmarch {

// `count` cells or faces along x, from index `first` on. In scratch rows one field follows another.
struct AxisRow {
    const Medium& medium;
    int axis;
    Index first;
    int count;
    Index to_next_field;
};

class FrameRows : public Interface {
public:
    // Leaves one field's values at the lower and upper faces of `count` cells. Their neighbours, and the inverse widths
    // of those, lie `stride` apart. The widths are null on an even axis.
    using OfField = std::function<void(const Real* q, const Real* inverse_widths, Index stride, int count,
                                       FaceStates<Real*> edges)>;

    // Leaves `of_cell` times each cell's state, plus the change on the way to a face.
    virtual void reconstruct(const AxisRow& cells, const OfField& of_field, Real of_cell,
                             FaceStates<Real*> edges) const = 0;
};

// Null where each field is reconstructed by itself.
std::unique_ptr<const FrameRows> make_frame_rows(const LawSetup<Real>& law, const Scheme& scheme);

}  // namespace fluxmarch
