#include "kernels/unstructured/rate_bounds.hpp"

#include <utility>

#include "kernels/portable/runs.hpp"

namespace fluxmarch {
namespace {

// Leaves each run's largest |q|, and gives the least that its largest rate can be.
struct FindPeaks {
    const Real* q;
    const Real* unit_rates;
    Index cells;
    Real* peaks;

    Real operator()(Index run) const {
        const Index first = run * RateBounds::cells_of_a_run;
        const Index count = min(RateBounds::cells_of_a_run, cells - first);
        Real peak = 0;
        Real least = 0;
        FLUXMARCH_SIMD(reduction(max : peak, least))
        for (Index cell = first; cell < first + count; ++cell) {
            peak = max(magnitude(q[cell]), peak);
            least = max(magnitude(q[cell]) * unit_rates[cell], least);
        }
        peaks[run] = peak;
        return least;
    }
};

}  // namespace

RateBounds::RateBounds(const Executor& executor, const MeshMedium& medium)
    : executor_(executor),
      unit_rates_(executor, "unit rates", medium.cells),
      peaks_(executor, "peaks", divide_up(medium.cells, cells_of_a_run)) {
    List<Id> listed_by = List<Id>::filled(peaks_.size(), no_id);
    for (Index first = 0; first < medium.owned_cells; first += cells_of_a_run) {
        const Id number = owned_runs_.count();
        RunOfCells& run = owned_runs_.emplace_back();
        const auto list = [&](Index cell) {
            if (const auto near = static_cast<Id>(cell / cells_of_a_run);
                std::exchange(listed_by[near], number) != number) {
                near_.push_back(near);
            }
        };
        list(first);
        for (Index cell = first; cell < min(first + cells_of_a_run, medium.owned_cells); ++cell) {
            Real flows = 0;
            for (const Id half_face : medium.half_faces_of[cell]) {
                flows += magnitude(medium.speed[half_face]);
                list(medium.neighbour[half_face] < 0 ? cell : medium.neighbour[half_face]);
            }
            unit_rates_.data()[cell] = Real(0.5) * flows * medium.inverse_volume[cell];
            run.largest_unit_rate = max(unit_rates_.data()[cell], run.largest_unit_rate);
        }
        run.end_of_near = near_.count();
    }
}

const List<Index>& RateBounds::runs_to_scan(const MeshMedium& medium) {
    Real least = 0;
    for_each_finding<true>(executor_, "peaks", {peaks_.size(), cells_of_a_run},
                           FindPeaks{medium.q, unit_rates_.data(), medium.cells, peaks_.data()}, &least);
    // Round-off must not decide, or the rate would depend on how ranks cut the mesh.
    least *= Real(0.9999);
    to_scan_.clear();
    Id near = 0;
    for (Id number = 0; number < owned_runs_.count(); ++number) {
        const RunOfCells& run = owned_runs_[number];
        Real peak = 0;
        for (; near < run.end_of_near; ++near) {
            peak = max(peaks_.data()[near_[near]], peak);
        }
        // A boundary may bring in any value.
        if (medium.touches_boundary[number] || run.largest_unit_rate * peak >= least) {
            to_scan_.push_back(number * cells_of_a_run);
        }
    }
    return to_scan_;
}

}  // namespace fluxmarch
