// How a CPU puts an unstructured mesh into vector loops. The half-faces of a few cells lie one after another, whatever
// the cells' shapes. Values of their cells are copied into rows along them, and what a loop makes of those is summed by
// cell.
#pragma once

#include "kernels/portable/runs.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// Most neighbours lie no further ahead. An array that is fetched from must be asked for so early.
constexpr int batches_to_neighbours = 16;

class HalfFaceBatch {
public:
    // The rows of a gas then fit the first cache.
    static constexpr int capacity_for(int fields) { return fields == 1 ? 192 : 96; }
    static constexpr int most_cells = 64;

    static bool serves(const MeshMedium& medium, int capacity) {
        return !thread_per_cell && medium.most_faces_of_a_cell <= capacity;
    }

    // Calls visit(batch) for batches that cover `count` cells.
    template <class Visit>
    static void for_each(const MeshMedium& medium, Index first, int count, int capacity, const Visit& visit) {
        for (const Index end = first + count; first < end;) {
            const HalfFaceBatch batch(medium, first, end, capacity);
            visit(batch);
            first += batch.cells;
        }
    }

    // Each half-face gets the value of its own cell. Values by cell begin with the batch's first.
    void spread(const Real* values, Real* row) const;
    // Or that at its place in a list of neighbours or twins. At a boundary it gets the first value.
    void fetch(const Real* values, const Id* places, Real* row) const;
    // Asks for a later batch's part of an array over half-faces, or over cells.
    template <class T>
    void foresee(const T* of_half_faces, int later = 1) const {
        prefetch(of_half_faces + first + Index{later} * count, count);
    }
    void foresee_cells(const Real* of_cells, int later = 1) const {
        prefetch(of_cells + first_cell + Index{later} * cells, cells);
    }

    void sum(const Real* row, Real* by_cell) const;
    void largest_magnitude(const Real* row, Real* by_cell) const;

    // Calls visit(lane, boundary face). `places` is a list of neighbours or twins.
    template <class Visit>
    void for_each_boundary(const Id* places, const Visit& visit) const {
        for (int lane = 0, end = may_touch_boundary ? count : 0; lane < end; ++lane) {
            if (places[first + lane] < 0) {
                visit(lane, ~places[first + lane]);
            }
        }
    }

    Index first_cell;
    int cells;
    // Of the half-faces.
    Id first = 0;
    int count = 0;
    bool may_touch_boundary = false;

private:
    HalfFaceBatch(const MeshMedium& medium, Index begin, Index end, int capacity);

    template <class Merge>
    void reduce(const Real* row, Real* by_cell, Merge merge) const;

    // From the batch's first cell on.
    const Id* starts_;
    // Of each cell, or 0 if they differ.
    int faces_;
};

// A value of each field, and then the auxiliary one, for each half-face of a batch.
template <class Law, int Rows = Law::fields + (Law::has_auxiliary ? 1 : 0)>
struct alignas(64) BatchRows {
    static constexpr int capacity = HalfFaceBatch::capacity_for(Law::fields);

    Array<Real, Rows * capacity> values;

    Real* operator[](int row) { return values.items + row * capacity; }
    const Real* operator[](int row) const { return values.items + row * capacity; }

    FLUXMARCH_INLINE typename Law::State state(const Law& law, int lane) const {
        return law.state_at(values.items + lane, capacity);
    }
    FLUXMARCH_INLINE Real auxiliary(const Law& law, int lane) const {
        return law.auxiliary_at(values.items + lane, capacity);
    }
};

// The two cells of each half-face.
template <class Law>
struct BatchCells : FaceStates<BatchRows<Law>> {
    void load(const MeshMedium& medium, const HalfFaceBatch& batch) {
        for (int array = 0; array < medium.arrays; ++array) {
            batch.foresee_cells(medium.q + array * medium.field_stride, batches_to_neighbours);
            batch.spread(medium.q + array * medium.field_stride + batch.first_cell, this->left[array]);
            batch.fetch(medium.q + array * medium.field_stride, medium.neighbour, this->right[array]);
        }
    }

    FLUXMARCH_INLINE FaceStates<typename Law::State> states(const Law& law, int lane) const {
        return {this->left.state(law, lane), this->right.state(law, lane)};
    }
};

}  // namespace fluxmarch
