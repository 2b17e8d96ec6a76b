#include "host/domain/faces.hpp"

#include "host/domain/box_patches.hpp"

namespace fluxmarch {
namespace {

CaseFace face_of_mesh(const FaceMesh& mesh, Id face, PatchNumber patch) {
    const FaceView view = mesh.view(face);
    return {mesh.faces[face].left, mesh.faces[face].right, mesh.centre_of(face), view.area, view.span, patch};
}

// That below (0) or above (1) a cell, as if it were a boundary.
CaseFace side_of_cell(const Box& box, const Triple<Index>& cell, int axis, int end) {
    CaseFace face{static_cast<Id>(number_in(box.cells, cell)), no_id, box.centre(cell), {}, {}, 0};
    face.centre[axis] = box.coordinate(axis, static_cast<double>(cell[axis] + end));
    face.area[axis] = (2 * end - 1) * box.volume(cell) / box.width(axis, cell[axis]);
    face.span[axis] = (end - 0.5) * box.width(axis, cell[axis]);
    return face;
}

BoundaryMap map_without_warnings(const Case& description) {
    Warnings repeated;
    return map_boundaries(description, repeated);
}

}  // namespace

void for_each_boundary_face(const Case& description, const FaceVisitor& visit) {
    const BoundaryMap map = map_without_warnings(description);
    auto patch = map.patch_of_face.begin();
    if (const FaceMesh* const mesh = description.mesh.get()) {
        for (const Id face : mesh->boundary_faces) {
            visit(face_of_mesh(*mesh, face, *patch++));
        }
        return;
    }
    const Box& box = description.box;
    for (int side = 0; side < 2 * box.dimension && !map.patch_of_face.empty(); ++side) {
        const int axis = side % box.dimension;
        const int end = side / box.dimension;
        const Index place = end * (box.cells[axis] - 1);
        Block{{}, box.cells}.cut(axis, place, place + 1).for_each_cell([&](const Triple<Index>& cell) {
            CaseFace face = side_of_cell(box, cell, axis, end);
            face.patch = *patch++;
            if (!map.periodic[axis]) {
                visit(face);
            }
        });
    }
}

void for_each_face(const Case& description, const FaceVisitor& visit) {
    for_each_boundary_face(description, visit);
    if (const FaceMesh* const mesh = description.mesh.get()) {
        for (Id face = 0; face < mesh->faces.count(); ++face) {
            if (mesh->faces[face].right != no_id) {
                visit(face_of_mesh(*mesh, face, 0));
            }
        }
        return;
    }
    const Box& box = description.box;
    const Triple<bool> periodic = map_without_warnings(description).periodic;
    for (int axis = 0; axis < box.dimension; ++axis) {
        Block{{}, box.cells}.cut(axis, periodic[axis] ? 0 : 1, box.cells[axis]).for_each_cell([&](Triple<Index> cell) {
            CaseFace face = side_of_cell(box, cell, axis, 0);
            cell[axis] = (cell[axis] + box.cells[axis] - 1) % box.cells[axis];
            face.right = static_cast<Id>(number_in(box.cells, cell));
            face.span[axis] -= box.width(axis, cell[axis]) / 2;
            visit(face);
        });
    }
}

}  // namespace fluxmarch
