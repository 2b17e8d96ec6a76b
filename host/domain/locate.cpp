#include "host/domain/locate.hpp"

#include <algorithm>
#include <map>

namespace fluxmarch {
namespace {

Index cell_of_box(const Box& box, const Point& point) {
    Index number = 0;
    for (int axis = box.dimension - 1; axis >= 0; --axis) {
        auto cell = static_cast<Index>((point[axis] - box.lower[axis]) / box.width(axis) + 1e-9);
        if (const auto& faces = box.faces[axis]) {
            cell = std::upper_bound(faces->begin(), faces->end(), point[axis]) - faces->begin() - 1;
        }
        number = number * box.cells[axis] + std::min(cell, box.cells[axis] - 1);
    }
    return number;
}

bool is_within_corners(const FaceMesh& mesh, Id cell, const Point& point, double slack) {
    const Span corners = mesh.cells[cell];
    for (int axis = 0; axis < mesh.dimension; ++axis) {
        const auto [low, high] = std::minmax_element(corners.begin(), corners.end(), [&](Id a, Id b) {
            return mesh.vertices[a][axis] < mesh.vertices[b][axis];
        });
        if (point[axis] < mesh.vertices[*low][axis] - slack || point[axis] > mesh.vertices[*high][axis] + slack) {
            return false;
        }
    }
    return true;
}

// The cell that the point lies least far outside of, by the planes of its faces. Only a boundary can rule a cell out,
// since cells need not be convex.
std::optional<Index> cell_of_mesh(const FaceMesh& mesh, const Point& point, double slack) {
    struct Outside {
        double of_faces = -HUGE_VAL;
        bool of_the_boundary = false;
    };
    List<char> is_near = List<char>::filled(mesh.cells.count());
    for (Id cell = 0; cell < is_near.count(); ++cell) {
        is_near[cell] = is_within_corners(mesh, cell, point, slack) ? 1 : 0;
    }
    std::map<Id, Outside> cells;
    for (Id face = 0; face < mesh.faces.count(); ++face) {
        for (const bool from_right : {false, true}) {
            const Id cell = from_right ? mesh.faces[face].right : mesh.faces[face].left;
            if (cell != no_id && is_near[cell] != 0) {
                const FaceView view = mesh.view(face, from_right);
                const double distance = dot(point - mesh.centres[cell] - view.arm, view.area) / length(view.area);
                cells[cell].of_faces = std::max(cells[cell].of_faces, distance);
                cells[cell].of_the_boundary =
                    cells[cell].of_the_boundary || (mesh.faces[face].right == no_id && distance > slack);
            }
        }
    }
    const auto best = std::min_element(
        cells.begin(), cells.end(), [](const auto& a, const auto& b) { return a.second.of_faces < b.second.of_faces; });
    return best != cells.end() && !best->second.of_the_boundary
               ? std::optional<Index>(std::find(mesh.places.begin(), mesh.places.end(), best->first) -
                                      mesh.places.begin())
               : std::nullopt;
}

}  // namespace

std::optional<Index> cell_holding(const Case& description, const Point& point) {
    const Box& box = description.box;
    if (description.mesh) {
        const double slack = 1e-9 * length(box.upper - box.lower);
        std::optional<Index> cell = cell_of_mesh(*description.mesh, point, slack);
        // A dual's cell at a periodic side lies whole on one side of the mesh.
        for (int axes = 1; axes < 4 && !cell && description.mesh->is_dual && !description.mesh->joins.empty(); ++axes) {
            const Point extent = box.upper - box.lower;
            cell = cell_of_mesh(*description.mesh, point - Point{{(axes & 1) * extent[0], (axes >> 1) * extent[1], 0}},
                                slack);
        }
        return cell;
    }
    for (int axis = 0; axis < box.dimension; ++axis) {
        if (point[axis] < box.lower[axis] || point[axis] > box.upper[axis]) {
            return std::nullopt;
        }
    }
    return cell_of_box(box, point);
}

}  // namespace fluxmarch
