#include "kernels/state/field_reader.hpp"

namespace fluxmarch {
namespace {

constexpr Index most_staged_cells = 1 << 17;

struct SumField {
    Grid grid;
    const Real* all_q;
    const Real* all_conserved;
    Coefficient volumes;

    FLUXMARCH_INLINE FieldSums operator()(const Run& run) const {
        const Real* const q = all_q + grid.at(run.first);
        const Real* const conserved = all_conserved + grid.at(run.first);
        FieldSums sums;
        volumes.from(grid.at(run.first), [&](auto volume) {
            Real lowest = infinity;
            Real highest = -infinity;
            double sum = 0;
            double absolute_sum = 0;
            // One loop, in which the four chains overlap.
            FLUXMARCH_SIMD(reduction(min : lowest) reduction(max : highest) reduction(+ : sum, absolute_sum))
            for (int lane = 0; lane < run.lanes(); ++lane) {
                lowest = min(q[lane], lowest);
                highest = max(q[lane], highest);
                const auto amount = static_cast<double>(volume(lane) * conserved[lane]);
                sum += amount;
                absolute_sum += magnitude(amount);
            }
            sums.min = lowest;
            sums.max = highest;
            sums.sum.high = sum;
            sums.absolute_sum = absolute_sum;
        });
        return sums;
    }
};

struct SumErrors {
    Grid grid;
    const Real* q;
    const Real* exact;
    Coefficient volumes;

    FLUXMARCH_INLINE FieldSums operator()(const Run& run) const {
        const Index at = grid.at(run.first);
        const auto error = [&](int lane) { return magnitude(q[at + lane] - exact[at + lane]); };
        FieldSums sums;
        sums.max = max_over_lanes(run.lanes(), error);
        sums.absolute_sum = sum_over_lanes(run.lanes(), [&](int lane) { return volumes[at + lane] * error(lane); });
        sums.square_sum = sum_over_lanes(run.lanes(), [&](int lane) {
            const auto wide = static_cast<double>(error(lane));
            return static_cast<double>(volumes[at + lane]) * wide * wide;
        });
        return sums;
    }
};

struct PackCells {
    Grid grid;
    const Id* places;
    Index first;
    double* packed;
    // One of these two is null.
    const Real* from;
    Real* to;

    FLUXMARCH_INLINE void operator()(Index offset) const {
        const Index cell = places != nullptr ? places[first + offset] : first + offset;
        const Index at =
            grid.dimension == 1 ? grid.origin + cell : grid.at(unflatten(cell, grid.cells[0], grid.cells[1]));
        if (from != nullptr) {
            packed[offset] = static_cast<double>(from[at]);
        } else {
            to[at] = static_cast<Real>(packed[offset]);
        }
    }
};

}  // namespace

FieldReader::FieldReader(const Executor& executor, const Grid& grid, const CellMeasures& measures)
    : executor_(executor),
      grid_(grid.only(grid.owned)),
      measures_(measures),
      reduction_(executor),
      extremes_(executor),
      staging_(executor, "staging", min(product(grid_.cells), most_staged_cells)) {}

Pending<FieldSums> FieldReader::sums(const Real* q, const Real* conserved) const {
    return reduction_.over_runs("statistics", grid_.cells, SumField{grid_, q, conserved, {measures_.volumes, 1}});
}

FieldChange FieldReader::change(const Real* q, const Real* state, const Real* before, const Real* density) const {
    const StepExtremes extremes =
        extremes_.over_runs("change", grid_.cells, MeasureChange{grid_, q, state, before, density}).get();
    return {extremes.min, extremes.max, extremes.change};
}

ErrorNorms FieldReader::errors(const Real* q, const Real* exact) const {
    const FieldSums sums =
        reduction_.over_runs("errors", grid_.cells, SumErrors{grid_, q, exact, {measures_.volumes, 1}}).get();
    return {sums.absolute_sum / measures_.total, std::sqrt(sums.square_sum / measures_.total), sums.max};
}

void FieldReader::read(const Real* q, Index first, Index count, double* values) const {
    for (Index done = 0; done < count; done += staging_.size()) {
        const Index batch = min(staging_.size(), count - done);
        for_each_index(executor_, "pack", {batch, 1},
                       PackCells{grid_, measures_.places, first + done, staging_.data(), q, nullptr});
        staging_.read(0, batch, values + done);
    }
}

void FieldReader::write(const double* values, Index first, Index count, Real* q) const {
    for (Index done = 0; done < count; done += staging_.size()) {
        const Index batch = min(staging_.size(), count - done);
        copy_bytes_to_device(staging_.data(), values + done, static_cast<std::size_t>(batch) * sizeof(double));
        for_each_index(executor_, "unpack", {batch, 1},
                       PackCells{grid_, measures_.places, first + done, staging_.data(), nullptr, q});
    }
}

}  // namespace fluxmarch
