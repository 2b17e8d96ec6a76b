#pragma once

#include "kernels/coefficients/regions.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

// The cells where a source is narrow, each with quadrature nodes of its own.
inline Regions subdivided_cells(const Executor& executor, const Problem& problem, const Grid& grid) {
    List<Point> places;
    List<double> weights;
    List<Id> first{0};
    List<Id> targets;
    List<Index> cells;
    for (const auto& [cell, nodes] : problem.subdivision.cells) {
        for (const auto& [place, weight] : nodes) {
            places.push_back(place);
            weights.push_back(weight);
        }
        first.push_back(places.count());
        cells.push_back(cell);
        targets.push_back(static_cast<Id>(grid.at(unflatten(cell, grid.cells[0], grid.cells[1]))));
    }
    Regions regions =
        Regions::points(executor, problem.box.dimension, places.count(), [&](Id node) { return places[node]; });
    regions.count = targets.count();
    regions.centre = [&problem, cells](Index number) {
        return problem.mesh ? problem.mesh->centres[cells[number]]
                            : problem.box.centre(problem.box.cell_at(cells[number]));
    };
    regions.first = {executor, "first node", first};
    regions.targets = {executor, "narrow cells", targets};
    regions.weights = {executor, "node weights", weights};
    return regions;
}

}  // namespace fluxmarch
