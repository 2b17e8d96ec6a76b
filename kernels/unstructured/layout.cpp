#include "kernels/unstructured/layout.hpp"

namespace fluxmarch {

ListLayout Layout::lists_of(const FaceMesh& mesh) {
    List<Id> counts = List<Id>::filled(mesh.cells.count());
    for (const Face& face : mesh.faces) {
        ++counts[face.left];
        if (face.right != no_id) {
            ++counts[face.right];
        }
    }
    return ListLayout(std::move(counts));
}

Layout::Layout(const FaceMesh& its_mesh) : mesh(its_mesh), half_faces_of(lists_of(mesh)) {
    face_of_half_face = neighbours = List<Id>::filled(half_faces_of.size());
    List<Id> counts = List<Id>::filled(mesh.cells.count());
    const auto add_half_face = [&](Id cell, Id face, Id neighbour) {
        const Id half_face = half_faces_of[cell][counts[cell]++];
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
    for (Id boundary = 0; boundary < mesh.boundary_faces.count(); ++boundary) {
        half_face_of_boundary.push_back(
            add_half_face(mesh.faces[mesh.boundary_faces[boundary]].left, mesh.boundary_faces[boundary], ~boundary));
    }
}

List<Id> Layout::twins() const {
    List<Id> result = neighbours;
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        for (const Id half_face : half_faces_of[cell]) {
            if (const Id neighbour = neighbours[half_face]; neighbour >= 0) {
                ListPlaces::Iterator twin = half_faces_of[neighbour].begin();
                while (face_of_half_face[*twin] != ~face_of_half_face[half_face]) {
                    ++twin;
                }
                result[half_face] = *twin;
            }
        }
    }
    return result;
}

}  // namespace fluxmarch
