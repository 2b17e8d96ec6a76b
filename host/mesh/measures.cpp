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

void find_cells_behind_walls(FaceMesh& mesh) {
    List<Id> last_wall = List<Id>::filled(mesh.cells.count(), no_id);
    List<Id> earlier_wall;
    mesh.behind_boundary.clear();
    for (const Id face : mesh.boundary_faces) {
        earlier_wall.push_back(std::exchange(last_wall[mesh.faces[face].left], earlier_wall.count()));
        mesh.behind_boundary.push_back(mesh.faces[face].left);
    }
    const auto try_neighbour = [&](Id cell, Id neighbour) {
        for (Id wall = last_wall[cell]; wall != no_id; wall = earlier_wall[wall]) {
            const Point arm = mesh.centre_of(mesh.boundary_faces[wall]) - mesh.centres[cell];
            if (length(mesh.centres[neighbour] - mesh.centres[cell] + 2.0 * arm) < 1e-6 * length(arm)) {
                mesh.behind_boundary[wall] = neighbour;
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
