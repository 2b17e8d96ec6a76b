// How a mesh lies on the device: each cell has its own half of each of its faces.
#pragma once

#include "kernels/face_mesh.hpp"
#include "kernels/unstructured/tabulate.hpp"

namespace fluxmarch {

struct Layout {
    explicit Layout(const FaceMesh& its_mesh);

    const FaceMesh& mesh;
    List<Id> first_half;
    // The face of each half, or ~face for a right one.
    List<Id> face_of_half;
    // The cell across each half, or ~wall.
    List<Id> neighbours;
    List<Id> half_of_wall;

    FaceView view(Id half) const {
        const Id face = face_of_half[half];
        return mesh.view(face < 0 ? ~face : face, face < 0);
    }

    Point arm(Id half) const {
        const Id face = face_of_half[half];
        return mesh.arm(face < 0 ? ~face : face, face < 0);
    }

    // The other half of each half's face.
    List<Id> twins() const;
};

}  // namespace fluxmarch
