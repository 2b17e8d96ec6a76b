// Averages the sources over nodes of their own in the cells where they are narrow, on any kind of mesh.
#pragma once

#include "kernels/coefficients/regions.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

// Both fields must already have their samplings of all cells, which these then overwrite.
inline void subdivide_sources(const Executor& executor, const Problem& problem, const Grid& grid, const Real* q,
                              SampledField& sources, SampledField& slope, FaultLog& faults) {
    const Subdivision& subdivision = problem.subdivision;
    if (subdivision.cells.empty()) {
        return;
    }
    List<Point> places;
    List<double> weights;
    List<Id> first{0};
    List<Id> targets;
    for (const auto& [cell, nodes] : subdivision.cells) {
        for (const auto& [place, weight] : nodes) {
            places.push_back(place);
            weights.push_back(weight);
        }
        first.push_back(places.count());
        targets.push_back(static_cast<Id>(grid.at(unflatten(cell, grid.cells[0], grid.cells[1]))));
    }
    Regions regions =
        Regions::points(executor, problem.box.dimension, places.count(), [&](Id node) { return places[node]; });
    regions.count = targets.count();
    regions.first = {executor, "first node", first};
    regions.targets = {executor, "narrow cells", targets};
    regions.weights = {executor, "node weights", weights};

    int field = 0;
    for (const Formula& source : subdivision.sources) {
        sources.add(RegionSampling(executor, source, regions, grid.size, field++), q, faults);
    }
    if (!subdivision.source_slope.is_constant()) {
        FaultLog slopes_may_be_infinite;
        slope.add(RegionSampling(executor, subdivision.source_slope, regions, grid.size), q, slopes_may_be_infinite);
    }
}

}  // namespace fluxmarch
