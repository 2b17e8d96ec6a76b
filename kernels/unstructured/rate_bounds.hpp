// The rate of a quadratic law in a cell is at most a fixed multiple of the largest |q| around it, and at least that
// multiple of its own. So one short pass tells a CPU which few runs of cells may hold the largest rate.
#pragma once

#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

class RateBounds {
public:
    static constexpr Index cells_of_a_run = MeshMedium::cells_of_a_flag;

    // The flow must not change.
    RateBounds(const Executor& executor, const MeshMedium& medium);

    // The first cells of those runs.
    const List<Index>& runs_to_scan(const MeshMedium& medium);

private:
    struct RunOfCells {
        Real largest_unit_rate = 0;
        // Where its list of the runs that hold its cells and their neighbours ends.
        Id end_of_near = 0;
    };

    Executor executor_;
    // At |q| = 1, and 0 in a halo.
    DeviceArray<Real> unit_rates_;
    DeviceArray<Real> peaks_;
    List<RunOfCells> owned_runs_;
    List<Id> near_;
    List<Index> to_scan_;
};

}  // namespace fluxmarch
