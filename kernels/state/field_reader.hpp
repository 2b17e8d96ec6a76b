// Brings numbers about a field to the host: its sums and extrema, its errors, or its values.
#pragma once

#include "kernels/model/marcher.hpp"
#include "kernels/portable/reduction.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

struct FieldSums {
    Real min = infinity;
    Real max = -infinity;
    CompensatedSum sum;
    double absolute_sum = 0;
    double square_sum = 0;

    FLUXMARCH_INLINE void merge(const FieldSums& other) {
        min = fluxmarch::min(other.min, min);
        max = fluxmarch::max(other.max, max);
        sum.merge(other.sum);
        absolute_sum += other.absolute_sum;
        square_sum += other.square_sum;
    }
};

struct StepExtremes {
    Real min = infinity;
    Real max = -infinity;
    Real change = 0;

    FLUXMARCH_INLINE void merge(const StepExtremes& other) {
        min = fluxmarch::min(other.min, min);
        max = fluxmarch::max(other.max, max);
        change = fluxmarch::max(other.change, change);
    }
};

struct MeasureChange {
    Grid grid;
    const Real* q;
    const Real* state;
    const Real* before;
    const Real* density;

    FLUXMARCH_INLINE StepExtremes operator()(const Run& run) const {
        const Index at = grid.at(run.first);
        const auto over_lanes = [&](auto change_of) {
            Real lowest = infinity;
            Real highest = -infinity;
            Real largest = 0;
            FLUXMARCH_SIMD(reduction(min : lowest) reduction(max : highest, largest))
            for (int lane = 0; lane < run.lanes(); ++lane) {
                lowest = min(q[at + lane], lowest);
                highest = max(q[at + lane], highest);
                // A NaN fails the comparison in min, and counts as infinite.
                largest = max(min(change_of(magnitude(state[at + lane] - before[at + lane]), lane), infinity), largest);
            }
            return StepExtremes{lowest, highest, largest};
        };
        if (density == nullptr) {
            return over_lanes([](Real change, int /*lane*/) { return change; });
        }
        return over_lanes([&](Real change, int lane) { return change / density[at + lane]; });
    }
};

struct CellMeasures {
    // A cell's volume is `unit` times its entry here, or just `unit` if this is null.
    const Real* volumes;
    double unit;
    // In that unit.
    double total;
    // Where each cell of the user's order lies; null if the order is kept.
    const Id* places;
};

class FieldReader {
public:
    // It sees only the cells that the grid owns.
    FieldReader(const Executor& executor, const Grid& grid, const CellMeasures& measures);

    const Grid& grid() const { return grid_; }
    const CellMeasures& measures() const { return measures_; }

    // The extrema of `q`, and the sum and absolute sum of `conserved state` times volume.
    Pending<FieldSums> sums(const Real* q, const Real* conserved) const;
    // `density` is null where it is uniform.
    FieldChange change(const Real* q, const Real* state, const Real* before, const Real* density) const;
    ErrorNorms errors(const Real* q, const Real* exact) const;
    void read(const Real* q, Index first, Index count, double* values) const;
    // The way back.
    void write(const double* values, Index first, Index count, Real* q) const;

private:
    Executor executor_;
    Grid grid_;
    CellMeasures measures_;
    Reduction<FieldSums> reduction_;
    Reduction<StepExtremes> extremes_;
    DeviceArray<double> staging_;
};

}  // namespace fluxmarch
