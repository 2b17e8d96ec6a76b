// How a mesh lies on the device: each cell has its own half-face of each of its faces.
#pragma once

#include "kernels/model/face_mesh.hpp"
#include "kernels/portable/tabulate.hpp"

namespace fluxmarch {

struct Layout {
    explicit Layout(const FaceMesh& its_mesh);

    static ListLayout lists_of(const FaceMesh& mesh);

    const FaceMesh& mesh;
    // A cell's boundaries come last. Places that no cell uses pass for the left half of face 0.
    ListLayout half_faces_of;
    // The face of each half-face, or ~face for a right one.
    List<Id> face_of_half_face;
    // The cell across each half-face, or ~boundary.
    List<Id> neighbours;
    List<Id> half_face_of_boundary;

    FaceView view(Id half_face) const {
        const Id face = face_of_half_face[half_face];
        return mesh.view(face < 0 ? ~face : face, face < 0);
    }

    Point arm(Id half_face) const {
        const Id face = face_of_half_face[half_face];
        return mesh.arm(face < 0 ? ~face : face, face < 0);
    }

    // The other half of each half-face's face, or ~boundary.
    List<Id> twins() const;
};

}  // namespace fluxmarch
