// A node on a dirichlet wall of a dual mesh holds its value.
#pragma once

#include "kernels/fields/ledger.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// Gives each node the mean value of its walls, and books what that takes.
struct HoldKernel {
    MeshMedium medium;
    const Id* nodes;
    Real* state;
    Booking booking;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const Id node = nodes[number];
        Real sum = 0;
        Real count = 0;
        for (Id half = medium.first_half[node]; half < medium.first_half[node + 1]; ++half) {
            if (medium.neighbour[half] < 0 && medium.holds_node(~medium.neighbour[half])) {
                sum += medium.walls.value[~medium.neighbour[half]];
                count += 1;
            }
        }
        const Real amount = sum / count * (medium.density.values != nullptr ? medium.density.values[node] : Real(1));
        if (booking.to != nullptr) {
            booking.book(medium.wall_count + number,
                         static_cast<double>((amount - state[node]) / medium.inverse_volume[node]), 0);
        }
        state[node] = amount;
    }
};

inline List<Id> held_nodes(const Problem& problem) {
    const FaceMesh& mesh = *problem.mesh;
    List<Id> nodes;
    for (Id wall = 0; wall < mesh.walls.count() && mesh.is_dual && !problem.is_system(); ++wall) {
        if (problem.patches[problem.boundaries.patch_of_face[static_cast<std::size_t>(wall)]].kind ==
            BoundaryKind::dirichlet) {
            nodes.push_back(mesh.faces[mesh.walls[wall]].left);
        }
    }
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    return nodes;
}

}  // namespace fluxmarch
