#include "host/mesh/elements.hpp"

#include <algorithm>

namespace fluxmarch {

void sort_on_host(List<std::uint64_t>& keys, List<Id>& values) {
    List<std::pair<std::uint64_t, Id>> pairs;
    pairs.reserve(keys.size());
    for (Id entry = 0; entry < keys.count(); ++entry) {
        pairs.emplace_back(keys[entry], values[entry]);
    }
    std::stable_sort(pairs.begin(), pairs.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    for (Id entry = 0; entry < keys.count(); ++entry) {
        std::tie(keys[entry], values[entry]) = pairs[entry];
    }
}

const ShapeFacts& facts_of(Shape shape) {
    // clang-format off
    static const std::array<ShapeFacts, 9> facts{{
        {"point",         0, 1, 1,  {}, {0}},
        {"line",          1, 2, 3,  {{0}, {1}}, {1, 0}},
        {"triangle",      2, 3, 5,  {{0, 1}, {1, 2}, {2, 0}}, {0, 2, 1}},
        {"quadrilateral", 2, 4, 9,  {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, {0, 3, 2, 1}},
        {"polygon",       2, 0, 7,  {}, {}},
        {"tetrahedron",   3, 4, 10, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}, {0, 2, 1, 3}},
        {"pyramid",       3, 5, 14, {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}, {0, 3, 2, 1, 4}},
        {"prism",         3, 6, 13, {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}, {0, 2, 1, 3, 5, 4}},
        {"hexahedron",    3, 8, 12, {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}},
                                    {0, 3, 2, 1, 4, 7, 6, 5}}}};
    // clang-format on
    return facts[static_cast<std::size_t>(shape)];
}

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
