#include "kernels/unstructured/layout.hpp"

#include <numeric>

namespace fluxmarch {

Layout::Layout(const FaceMesh& its_mesh) : mesh(its_mesh), first_half_face(List<Id>::filled(mesh.cells.count() + 1)) {
    for (const Face& face : mesh.faces) {
        ++first_half_face[face.left + 1];
        if (face.right != no_id) {
            ++first_half_face[face.right + 1];
        }
    }
    std::partial_sum(first_half_face.begin(), first_half_face.end(), first_half_face.begin());
    face_of_half_face = neighbours = List<Id>::filled(first_half_face.back());
    List<Id> next = first_half_face;
    const auto add_half_face = [&](Id cell, Id face, Id neighbour) {
        const Id half_face = next[cell]++;
        face_of_half_face[half_face] = face;
        neighbours[half_face] = neighbour;
        return half_face;
    };
    for (Id number = 0; number < mesh.faces.count(); ++number) {
        if (const Face& face = mesh.faces[number]; face.right != no_id) {
            add_half_face(face.left, number, face.right);
            add_half_face(face.right, ~number, face.left);
        }
    }
    // A cell's boundaries come last, so its last half-face tells whether it has any.
    for (Id boundary = 0; boundary < mesh.boundary_faces.count(); ++boundary) {
        half_face_of_boundary.push_back(
            add_half_face(mesh.faces[mesh.boundary_faces[boundary]].left, mesh.boundary_faces[boundary], ~boundary));
    }
}

List<Id> Layout::twins() const {
    List<Id> result = List<Id>::filled(neighbours.count());
    for (Id half_face = 0; half_face < result.count(); ++half_face) {
        const Id neighbour = neighbours[half_face];
        Id twin = neighbour >= 0 ? first_half_face[neighbour] : half_face;
        while (neighbour >= 0 && face_of_half_face[twin] != ~face_of_half_face[half_face]) {
            ++twin;
        }
        result[half_face] = twin;
    }
    return result;
}

}  // namespace fluxmarch
