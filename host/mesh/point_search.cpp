#include "host/mesh/point_search.hpp"

#include <algorithm>

#include "host/mesh/elements.hpp"
#include "host/mesh/point_tree.hpp"

namespace fluxmarch {
namespace {

// By the edges that a ray along x crosses, since a dual's cells need not be convex. An edge is taken from its lower
// end, so that its two cells agree.
bool polygon_holds(const CornerPlaces& corner, int count, const Point& point) {
    bool is_inside = false;
    for (int edge = 0; edge < count; ++edge) {
        Point low = corner(edge);
        Point high = corner((edge + 1) % count);
        if (low[1] > high[1]) {
            std::swap(low, high);
        }
        is_inside ^= low[1] <= point[1] && point[1] < high[1] && cross(high - low, point - low)[2] > 0;
    }
    return is_inside;
}

bool polyhedron_holds(const CornerPlaces& corner, Shape shape, const Point& point) {
    const std::vector<std::vector<int>>& faces = facts_of(shape).faces;
    return std::all_of(faces.begin(), faces.end(), [&](const std::vector<int>& face) {
        Point centre{};
        for (const int number : face) {
            centre = centre + (1.0 / static_cast<double>(face.size())) * corner(number);
        }
        const Point diagonal = corner(face[2]) - corner(face[0]);
        const Point normal = cross(diagonal, corner(face[face.size() == 4 ? 3 : 0]) - corner(face[1]));
        return dot(point - centre, normal) <= 1e-9 * length(normal) * length(diagonal);
    });
}

}  // namespace

List<Id> cells_holding(const FaceMesh& mesh, const List<Point>& points) {
    return cells_holding(mesh, mesh.places, points);
}

List<Id> cells_holding(const FaceMesh& mesh, const List<Id>& places, const List<Point>& points) {
    const PointTree tree(points);
    List<Id> holders(points.size(), no_id);
    for (Id cell = 0; cell < places.count(); ++cell) {
        const Span corners = mesh.cells[places[cell]];
        const CornerPlaces corner{mesh.vertices.data(), corners.first};
        Extent extent;
        for (int number = 0; number < corners.count; ++number) {
            extent.add(corner(number));
        }
        tree.for_each_within(extent, [&](Id point) {
            const bool holds =
                holders[point] == no_id &&
                (mesh.dimension == 3 ? polyhedron_holds(corner, mesh.cells.kinds[places[cell]], points[point])
                                     : mesh.dimension == 1 || polygon_holds(corner, corners.count, points[point]));
            holders[point] = holds ? cell : holders[point];
        });
    }
    return holders;
}

}  // namespace fluxmarch
