#include "host/mesh/point_search.hpp"

#include <algorithm>
#include <numeric>

#include "host/mesh/elements.hpp"

namespace fluxmarch {
namespace {

struct Extent {
    Point lower{{HUGE_VAL, HUGE_VAL, HUGE_VAL}};
    Point upper{{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};

    void add(const Point& point) {
        for (int axis = 0; axis < 3; ++axis) {
            lower[axis] = std::min(lower[axis], point[axis]);
            upper[axis] = std::max(upper[axis], point[axis]);
        }
    }

    bool meets(const Extent& other) const {
        return lower[0] <= other.upper[0] && other.lower[0] <= upper[0] && lower[1] <= other.upper[1] &&
               other.lower[1] <= upper[1] && lower[2] <= other.upper[2] && other.lower[2] <= upper[2];
    }
};

// Halves the points again and again across their longest extent. Node n has the children 2n and 2n + 1.
class PointTree {
public:
    explicit PointTree(const List<Point>& points) : points_(points), order_(points.size()) {
        std::iota(order_.begin(), order_.end(), 0);
        split(1, 0, order_.count());
    }

    template <class Visit>
    void for_each_within(const Extent& extent, const Visit& visit) const {
        search(1, 0, order_.count(), extent, visit);
    }

private:
    static constexpr Id points_of_a_leaf = 16;

    void split(std::size_t node, Id begin, Id end) {
        Extent extent;
        for (Id place = begin; place < end; ++place) {
            extent.add(points_[order_[place]]);
        }
        extents_.resize(std::max(extents_.size(), node + 1));
        extents_[node] = extent;
        if (end - begin > points_of_a_leaf) {
            const Point size = extent.upper - extent.lower;
            const auto axis = static_cast<int>(std::max_element(size.items, size.items + 3) - size.items);
            const Id middle = begin + (end - begin) / 2;
            std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end,
                             [&](Id a, Id b) { return points_[a][axis] < points_[b][axis]; });
            split(2 * node, begin, middle);
            split(2 * node + 1, middle, end);
        }
    }

    template <class Visit>
    void search(std::size_t node, Id begin, Id end, const Extent& extent, const Visit& visit) const {
        if (!extents_[node].meets(extent)) {
            return;
        }
        if (end - begin > points_of_a_leaf) {
            const Id middle = begin + (end - begin) / 2;
            search(2 * node, begin, middle, extent, visit);
            search(2 * node + 1, middle, end, extent, visit);
            return;
        }
        for (Id place = begin; place < end; ++place) {
            if (extent.meets({points_[order_[place]], points_[order_[place]]})) {
                visit(order_[place]);
            }
        }
    }

    const List<Point>& points_;
    List<Id> order_;
    std::vector<Extent> extents_;
};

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
    const PointTree tree(points);
    List<Id> holders(points.size(), no_id);
    for (Id cell = 0; cell < mesh.places.count(); ++cell) {
        const Span corners = mesh.cells[mesh.places[cell]];
        const CornerPlaces corner{mesh.vertices.data(), corners.first};
        Extent extent;
        for (int number = 0; number < corners.count; ++number) {
            extent.add(corner(number));
        }
        tree.for_each_within(extent, [&](Id point) {
            const bool holds =
                holders[point] == no_id &&
                (mesh.dimension == 3 ? polyhedron_holds(corner, mesh.cells.kinds[mesh.places[cell]], points[point])
                                     : mesh.dimension == 1 || polygon_holds(corner, corners.count, points[point]));
            holders[point] = holds ? cell : holders[point];
        });
    }
    return holders;
}

}  // namespace fluxmarch
