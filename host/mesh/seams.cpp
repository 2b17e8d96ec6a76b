#include "host/mesh/seams.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/mesh/point_search.hpp"
#include "host/mesh/point_tree.hpp"

namespace fluxmarch {
namespace {

// A gap of less than this share of a cell comes from rounded coordinates, and is no slit.
constexpr double narrowest_slit = 1e-3;

struct BoundaryFace {
    Id boundary;
    Id cell;
    Span corners;
    // What counts as no distance here.
    double tolerance;
    // That far outside its centre.
    Point beyond;
};

BoundaryFace boundary_face(const FaceMesh& mesh, Id boundary) {
    const Id face = mesh.boundary_faces[boundary];
    const Id cell = mesh.faces[face].left;
    const Span corners = mesh.face_shapes[face];
    const Point area = mesh.area_of(face);
    double size = mesh.volumes[cell] / length(area);
    for (int corner = 0; corner < corners.count && corners.count > 1; ++corner) {
        size = std::min(size,
                        length(mesh.vertices[corners[corner]] - mesh.vertices[corners[(corner + 1) % corners.count]]));
    }
    const double tolerance = narrowest_slit * size;
    return {boundary, cell, corners, tolerance, mesh.centre_of(face) + (tolerance / length(area)) * area};
}

void keep_each_once(List<Id>& numbers) {
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

// For each face, whether another cell of the boundary lies right beyond it.
std::vector<bool> faces_against_cells(const FaceMesh& mesh, const std::vector<BoundaryFace>& faces) {
    List<Id> cells;
    List<Point> points;
    for (const BoundaryFace& face : faces) {
        cells.push_back(face.cell);
        points.push_back(face.beyond);
    }
    keep_each_once(cells);
    std::vector<bool> meets_cell;
    for (const Id holder : cells_holding(mesh, cells, points)) {
        meets_cell.push_back(holder != no_id && cells[holder] != faces[meets_cell.size()].cell);
    }
    return meets_cell;
}

// On a curved seam with a finer side, the faces leave slivers between them, and only their nodes meet.
std::vector<bool> faces_on_doubled_nodes(const FaceMesh& mesh, const std::vector<BoundaryFace>& faces) {
    List<Id> nodes;
    for (const BoundaryFace& face : faces) {
        nodes.insert(nodes.end(), face.corners.begin(), face.corners.end());
    }
    keep_each_once(nodes);
    List<Point> points;
    for (const Id node : nodes) {
        points.push_back(mesh.vertices[node]);
    }
    const PointTree tree(points);
    std::vector<bool> is_doubled;
    for (const BoundaryFace& face : faces) {
        const Point margin{{face.tolerance, face.tolerance, face.tolerance}};
        is_doubled.push_back(std::all_of(face.corners.begin(), face.corners.end(), [&](Id corner) {
            int found = 0;
            tree.for_each_within({mesh.vertices[corner] - margin, mesh.vertices[corner] + margin},
                                 [&](Id /*node*/) { ++found; });
            return found > 1;
        }));
    }
    return is_doubled;
}

}  // namespace

void warn_of_seams(const ConnectedMesh& connected, const std::function<bool(Id boundary)>& is_periodic,
                   Warnings& warnings) {
    const FaceMesh& mesh = connected.mesh;
    std::vector<BoundaryFace> faces;
    for (Id boundary = 0; boundary < mesh.boundary_faces.count(); ++boundary) {
        if (!is_periodic(boundary) && length(mesh.area_of(mesh.boundary_faces[boundary])) > 0) {
            faces.push_back(boundary_face(mesh, boundary));
        }
    }
    const std::vector<bool> meets_cell = faces_against_cells(mesh, faces);
    const std::vector<bool> is_doubled = faces_on_doubled_nodes(mesh, faces);
    List<Id> seam;
    for (std::size_t face = 0; face < faces.size(); ++face) {
        if (meets_cell[face] || is_doubled[face]) {
            seam.push_back(faces[face].boundary);
        }
    }
    if (!seam.empty()) {
        warnings.add({connected.source, 0, ""},
                     fmt::format("faces coincide and are not joined ({} found, such as {}). They count as boundary, so "
                                 "nothing passes between their cells. Unless a thin wall is meant, merge the duplicate "
                                 "nodes, or mesh both sides together with no hanging nodes (in Gmsh: Coherence)",
                                 seam.count(), connected.describe_boundary_face(seam.front())));
    }
}

}  // namespace fluxmarch
