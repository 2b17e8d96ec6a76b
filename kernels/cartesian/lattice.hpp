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

    // Points are numbered with x fastest. They wrap as in LatticeAxis, so a periodic face lies on the lower side.
    Point place(const Box& box, Index number) const {
        const Triple<Index> point = unflatten(number, count[0], count[1]);
        Point position = first;
        for (int axis = 0; axis < 3; ++axis) {
            const Index turns = box.wraps(axis) ? (box.first_cell[axis] + point[axis]) / box.whole(axis) : 0;
            position[axis] += static_cast<double>(point[axis] - turns * box.whole(axis));
        }
        return box.point(position);
    }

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

// The means of a sum of products' factors, at one time after another.
struct ProductTables {
    static constexpr int most_times = 16;

    // Null for a formula that is no such sum.
    double* values = nullptr;
    int products = 0;
    int dimension = 0;
    Index length = 0;

    FLUXMARCH_INLINE Index size_of_a_time() const { return Index{products} * dimension * length; }

    // Calls add(the product's table along x, its other factors) for each product of a row of points.
    template <class Add>
    FLUXMARCH_INLINE void for_each_product(int time, const Triple<Index>& first, const Add& add) const {
        const double* table = values + time * size_of_a_time();
        FLUXMARCH_KEEP_LOOP
        for (int product = 0; product < products; ++product, table += dimension * length) {
            add(table + first[0], table[length + first[1]] * (dimension > 2 ? table[2 * length + first[2]] : 1.0));
        }
    }
};

struct LatticeContext;

// One formula on one lattice.
class LatticeSampling final : public Sampling {
public:
    LatticeSampling(const Executor& executor, const Formula& formula, const Box& box, const Lattice& lattice,
                    const LatticeLayout& layout);

    void fill(SampleTarget target, Instant time, const Real* q, bool is_in_loop) const override;
    std::optional<FormulaFault> take_fault() const override;
    Variables variables() const override { return formula_.variables; }

    bool leave_out(const Block& points) const override;
    void fill_block(const Block& points, Real* values, const Real* q) const override;

    // For a sum of products.
    ProductTables product_tables(double* values) const { return {values, products_, box_.dimension, table_length_}; }
    void tabulate(const std::vector<Instant>& times, double* values) const;

    LatticeContext context_at(Instant time) const;

private:
    // Calls use(kernel), which fills runs of points.
    template <class Use>
    void with_kernel(SampleTarget target, const Real* q, bool is_in_loop, const Use& use) const;

    Executor executor_;
    Box box_;
    Lattice lattice_;
    LatticeLayout layout_;
    DeviceFormula formula_;
    Triple<DeviceArray<double>> faces_;
    Index table_length_ = 1;
    int products_;
    DeviceArray<TabulatedPart> parts_;
    DeviceArray<double> tables_;
    mutable Block left_out_;
    // Of the last fill.
    mutable Instant time_;
};

}  // namespace fluxmarch
