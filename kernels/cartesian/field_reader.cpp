#include "kernels/cartesian/field_reader.hpp"

namespace fluxmarch {
namespace {

constexpr Index most_staged_cells = 1 << 17;

struct SumField {
    Grid grid;
    const Real* all_q;
    const Real* all_amounts;

    FLUXMARCH_INLINE FieldSums operator()(const Run& run) const {
        const Real* const q = all_q + grid.at(run.first);
        const Real* const amounts = all_amounts + grid.at(run.first);
        FieldSums sums;
        sums.min = -max_over_lanes(run.lanes(), [=](int lane) { return -q[lane]; });
        sums.max = max_over_lanes(run.lanes(), [=](int lane) { return q[lane]; });
        sums.sum.high = sum_over_lanes(run.lanes(), [=](int lane) { return amounts[lane]; });
        sums.absolute_sum = sum_over_lanes(run.lanes(), [=](int lane) { return magnitude(amounts[lane]); });
        return sums;
    }
};

struct SumErrors {
    Grid grid;
    const Real* q;
    const Real* exact;

    FLUXMARCH_INLINE FieldSums operator()(const Run& run) const {
        const Index at = grid.at(run.first);
        const auto error = [&](int lane) { return magnitude(q[at + lane] - exact[at + lane]); };
        FieldSums sums;
        sums.max = max_over_lanes(run.lanes(), error);
        sums.absolute_sum = sum_over_lanes(run.lanes(), error);
        sums.square_sum = sum_over_lanes(run.lanes(), [&](int lane) {
            const auto wide = static_cast<double>(error(lane));
            return wide * wide;
        });
        return sums;
    }
};

struct PackCells {
    Grid grid;
    const Real* q;
    Index first;
    double* packed;

    FLUXMARCH_INLINE void operator()(Index offset) const {
        packed[offset] = static_cast<double>(q[grid.at(unflatten(first + offset, grid.cells[0], grid.cells[1]))]);
    }
};

}  // namespace

FieldReader::FieldReader(const Executor& executor, const Grid& grid)
    : executor_(executor),
      grid_(grid),
      reduction_(executor),
      staging_(executor, "staging", min(product(grid.cells), most_staged_cells)) {}

FieldSums FieldReader::sums(const Real* q, const Real* amounts) const {
    return reduction_.over_runs("statistics", grid_.cells, SumField{grid_, q, amounts});
}

ErrorNorms FieldReader::errors(const Real* q, const Real* exact) const {
    const FieldSums sums = reduction_.over_runs("errors", grid_.cells, SumErrors{grid_, q, exact});
    const auto cells = static_cast<double>(product(grid_.cells));
    return {sums.absolute_sum / cells, std::sqrt(sums.square_sum / cells), sums.max};
}

void FieldReader::read(const Real* q, Index first, Index count, double* values) const {
    for (Index done = 0; done < count; done += staging_.size()) {
        const Index batch = min(staging_.size(), count - done);
        for_each_index(executor_, "pack", {batch, 1}, PackCells{grid_, q, first + done, staging_.data()});
        staging_.read(0, batch, values + done);
    }
}

}  // namespace fluxmarch
