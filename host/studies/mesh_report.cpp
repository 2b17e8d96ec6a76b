#include "host/studies/mesh_report.hpp"

#include <algorithm>
#include <set>

#include "host/mesh/connect.hpp"
#include "host/mesh/disjoint_sets.hpp"
#include "host/mesh/readers.hpp"
#include "host/mesh/seams.hpp"

namespace fluxmarch {
namespace {

void add_cells(const FaceMesh& mesh, MeshReport& report) {
    CompensatedSum measure;
    std::map<Shape, Index> shapes;
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        measure.add(mesh.volumes[cell]);
        ++shapes[mesh.cells.kinds[cell]];
    }
    for (const auto& [shape, count] : shapes) {
        report.shapes[facts_of(shape).name] = count;
    }
    report.measure = measure.value();
    report.smallest_cell = *std::min_element(mesh.volumes.begin(), mesh.volumes.end());
    report.largest_cell = *std::max_element(mesh.volumes.begin(), mesh.volumes.end());
}

void add_groups(const ConnectedMesh& connected, MeshReport& report) {
    List<char> is_named = List<char>::filled(connected.mesh.boundary_faces.count());
    for (const BoundaryGroup& group : connected.groups) {
        for (const Id boundary : group.boundary_faces) {
            is_named[boundary] = 1;
        }
        if (group.boundary_faces.empty()) {
            report.inner_groups.push_back(group.name);
        } else {
            report.boundaries.emplace_back(group.name, group.boundary_faces.count());
        }
    }
    report.unnamed_faces = std::count(is_named.begin(), is_named.end(), 0);
    report.has_periodic_links = !connected.links.empty();
    for (const CellGroup& region : connected.regions) {
        report.regions.emplace_back(region.name, region.cells.count());
    }
}

Index count_pieces(const FaceMesh& mesh) {
    DisjointSets pieces(mesh.cells.count());
    for (const Face& face : mesh.faces) {
        pieces.join(face.left, face.right != no_id ? face.right : face.left);
    }
    return pieces.count();
}

void add_angles(const FaceMesh& mesh, MeshReport& report) {
    for (Id face = 0; face < mesh.faces.count(); ++face) {
        if (mesh.faces[face].right == no_id) {
            continue;
        }
        const FaceView view = mesh.view(face);
        const double angle = 180 / M_PI * std::atan2(length(cross(view.area, view.span)), dot(view.area, view.span));
        report.mean_non_orthogonality += angle / (mesh.faces.count() - mesh.boundary_faces.count());
        if (angle > report.max_non_orthogonality) {
            report.max_non_orthogonality = angle;
            report.worst_face = mesh.centre_of(face);
        }
    }
}

// Sides that the file links are there to be joined, even if they coincide.
void check_seams(const ConnectedMesh& connected, Warnings& warnings) {
    std::set<Id> linked;
    for (const Link& link : connected.links) {
        for (const auto& [one, other] : link.pairs) {
            linked.insert({one, other});
        }
    }
    const auto is_linked = [&](Id boundary) {
        const Span corners = connected.mesh.face_shapes[connected.mesh.boundary_faces[boundary]];
        return std::all_of(corners.begin(), corners.end(), [&](Id corner) { return linked.count(corner) > 0; });
    };
    warn_of_seams(connected, is_linked, warnings);
}

}  // namespace

MeshReport examine_mesh(const std::string& path, Index zone, const Sorter& sort, Warnings& warnings) {
    Elements elements = read_mesh_file(path, zone);
    for (const std::string& warning : elements.warnings) {
        warnings.add({path, 0, ""}, warning);
    }
    const ConnectedMesh connected = connect(std::move(elements), sort);
    check_seams(connected, warnings);
    const FaceMesh& mesh = connected.mesh;
    MeshReport report;
    report.source = path;
    report.bounds = bounds_of(mesh.vertices, mesh.dimension);
    report.cells = mesh.cells.count();
    report.faces = mesh.faces.count();
    report.vertices = mesh.vertices.count();
    add_cells(mesh, report);
    add_groups(connected, report);
    add_angles(mesh, report);
    report.pieces = count_pieces(mesh);
    return report;
}

}  // namespace fluxmarch
