// Finds which of many points lie in a box.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/model/face_mesh.hpp"

namespace fluxmarch {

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

}  // namespace fluxmarch
