#include "host/mesh/measures.hpp"

#include <utility>

namespace fluxmarch {

void measure_cells(FaceMesh& mesh) {
    mesh.centres.resize(mesh.cells.kinds.size());
    mesh.volumes.resize(mesh.cells.kinds.size());
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        const Measure measure = measure_of(mesh.cells.kinds[cell], mesh.cells[cell], mesh.vertices, mesh.dimension);
        mesh.centres[cell] = measure.centroid;
        mesh.volumes[cell] = measure.size;
    }
}

void find_cells_behind_boundary(FaceMesh& mesh) {
    List<Id> last_boundary = List<Id>::filled(mesh.cells.count(), no_id);
    List<Id> earlier_boundary;
    mesh.behind_boundary.clear();
    for (const Id face : mesh.boundary_faces) {
        earlier_boundary.push_back(std::exchange(last_boundary[mesh.faces[face].left], earlier_boundary.count()));
        mesh.behind_boundary.push_back(mesh.faces[face].left);
    }
    const auto try_neighbour = [&](Id cell, Id neighbour) {
        for (Id boundary = last_boundary[cell]; boundary != no_id; boundary = earlier_boundary[boundary]) {
            const Point arm = mesh.centre_of(mesh.boundary_faces[boundary]) - mesh.centres[cell];
            if (length(mesh.centres[neighbour] - mesh.centres[cell] + 2.0 * arm) < 1e-6 * length(arm)) {
                mesh.behind_boundary[boundary] = neighbour;
            }
        }
    };
    for (const Face& face : mesh.faces) {
        if (face.right != no_id) {
            try_neighbour(face.left, face.right);
            try_neighbour(face.right, face.left);
        }
    }
}

}  // namespace fluxmarch
