// A node on a dirichlet boundary of a dual mesh holds its value.
#pragma once

#include "kernels/state/flux_budget.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// Gives each node the mean value of its boundaries, and books what that takes. The list serves all fields.
struct HoldKernel {
    MeshMedium medium;
    const Id* nodes;
    Real* state;
    BudgetEntry budget;
    // Before the convection of a split step, a node must lead its value by as much source as the other cells have had.
    Real source_step;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const Id node = nodes[number];
        Real sum = 0;
        Real count = 0;
        for (const Id half_face : medium.half_faces_of[node]) {
            if (medium.neighbour[half_face] < 0 && medium.holds_node(~medium.neighbour[half_face])) {
                sum += medium.boundaries.value[~medium.neighbour[half_face]];
                count += 1;
            }
        }
        if (count == 0) {
            return;
        }
        Real held = sum / count * (medium.density.values != nullptr ? medium.density.values[node] : Real(1));
        if (source_step > 0) {
            held += source_step * medium.source[node];
        }
        if (budget.to != nullptr) {
            budget.book(medium.boundaries.face_count + number,
                        static_cast<double>((held - state[node]) / medium.inverse_volume[node]), 0);
        }
        state[node] = held;
    }
};

inline List<Id> held_nodes(const Problem& problem) {
    const FaceMesh& mesh = *problem.mesh;
    List<Id> nodes;
    for (Id boundary = 0; boundary < mesh.boundary_faces.count() && problem.holds_nodes(); ++boundary) {
        const Patch& patch = problem.patches[problem.boundaries.patch_of_face.data()[boundary]];
        if (std::any_of(patch.begin(), patch.end(),
                        [](const FieldCondition& condition) { return condition.kind == BoundaryKind::dirichlet; })) {
            nodes.push_back(mesh.faces[mesh.boundary_faces[boundary]].left);
        }
    }
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    return nodes;
}

}  // namespace fluxmarch
