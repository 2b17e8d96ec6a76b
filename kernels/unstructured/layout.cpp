#include "kernels/unstructured/layout.hpp"

#include <numeric>

namespace fluxmarch {

Layout::Layout(const FaceMesh& its_mesh) : mesh(its_mesh), first_half(List<Id>::filled(mesh.cells.count() + 1)) {
    for (const Face& face : mesh.faces) {
        ++first_half[face.left + 1];
        if (face.right != no_id) {
            ++first_half[face.right + 1];
        }
    }
    std::partial_sum(first_half.begin(), first_half.end(), first_half.begin());
    face_of_half = neighbours = List<Id>::filled(first_half.back());
    List<Id> next = first_half;
    const auto add_half = [&](Id cell, Id face, Id neighbour) {
        const Id half = next[cell]++;
        face_of_half[half] = face;
        neighbours[half] = neighbour;
        return half;
    };
    for (Id number = 0; number < mesh.faces.count(); ++number) {
        if (const Face& face = mesh.faces[number]; face.right != no_id) {
            add_half(face.left, number, face.right);
            add_half(face.right, ~number, face.left);
        }
    }
    // A cell's walls come last, so its last half tells whether it has any.
    for (Id wall = 0; wall < mesh.walls.count(); ++wall) {
        half_of_wall.push_back(add_half(mesh.faces[mesh.walls[wall]].left, mesh.walls[wall], ~wall));
    }
}

List<Id> Layout::twins() const {
    List<Id> result = List<Id>::filled(neighbours.count());
    for (Id half = 0; half < result.count(); ++half) {
        const Id neighbour = neighbours[half];
        Id twin = neighbour >= 0 ? first_half[neighbour] : half;
        while (neighbour >= 0 && face_of_half[twin] != ~face_of_half[half]) {
            ++twin;
        }
        result[half] = twin;
    }
    return result;
}

}  // namespace fluxmarch
