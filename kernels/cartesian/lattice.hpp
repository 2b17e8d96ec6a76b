// Fills device arrays with a formula's values or averages on the cells, faces or vertices of a box.
#pragma once

#include "kernels/coefficients/sampling.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

// Points one cell apart. Along an axis that is `averaged`, each stands for the mean over a cell's width.
struct Lattice {
    Triple<Index> count;
    // The first point, in cells from the lower side.
    Point first;
    Triple<bool> averaged;

    static Lattice centres(const Box& box) { return {box.cells, {{0.5, 0.5, 0.5}}, {}}; }
    static Lattice cells(const Box& box) { return {box.cells, {{0.5, 0.5, 0.5}}, {{true, true, true}}}; }

    // The same lattice moved onto `faces` planes of faces across one axis, from plane `first_face` on.
    Lattice on_faces(int axis, Index first_face, Index faces) const {
        Lattice moved = *this;
        moved.count[axis] = faces;
        moved.first[axis] = static_cast<double>(first_face);
        moved.averaged[axis] = false;
        return moved;
    }
};

// Where a lattice's points lie in an array.
struct LatticeLayout {
    Index origin;
    Triple<Index> stride;
    // From one field to the next.
    Index field_stride;
    // If given, only the points of one patch are filled.
    const PatchNumber* patch_of_point = nullptr;
    PatchNumber patch = 0;

    static LatticeLayout on(const Grid& grid) { return {grid.origin, grid.stride, grid.size}; }
};

// One formula on one lattice.
class LatticeSampling final : public Sampling {
public:
    LatticeSampling(const Executor& executor, const Formula& formula, const Box& box, const Lattice& lattice,
                    const LatticeLayout& layout);

    void fill(SampleTarget target, double time, const Real* q, bool is_in_loop) const override;
    std::optional<FormulaFault> take_fault() const override;
    Variables variables() const override { return formula_.variables; }

private:
    Executor executor_;
    Box box_;
    Lattice lattice_;
    LatticeLayout layout_;
    DeviceFormula formula_;
    Triple<DeviceArray<double>> faces_;
    Index table_length_ = 1;
    DeviceArray<TabulatedPart> parts_;
    DeviceArray<double> tables_;
};

}  // namespace fluxmarch
