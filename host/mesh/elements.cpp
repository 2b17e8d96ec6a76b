#include "host/mesh/elements.hpp"

#include <algorithm>

namespace fluxmarch {

std::array<Id, 8> sorted_corners(const Span& corners) {
    std::array<Id, 8> sorted{no_id, no_id, no_id, no_id, no_id, no_id, no_id, no_id};
    std::size_t count = 0;
    for (const Id corner : corners) {
        std::size_t place = count++;
        for (; place > 0 && sorted[place - 1] > corner; --place) {
            sorted[place] = sorted[place - 1];
        }
        sorted[place] = corner;
    }
    return sorted;
}

Box bounds_of(const List<Point>& points, int dimension) {
    Box box{dimension, {{1, 1, 1}}, points.front(), points.front()};
    for (const Point& point : points) {
        for (int axis = 0; axis < 3; ++axis) {
            box.lower[axis] = std::min(box.lower[axis], point[axis]);
            box.upper[axis] = std::max(box.upper[axis], point[axis]);
        }
    }
    return box;
}

}  // namespace fluxmarch
