#include "host/report/slices.hpp"

#include <algorithm>

#include "host/domain/locate.hpp"
#include "host/mesh/elements.hpp"
#include "host/mesh/point_search.hpp"

namespace fluxmarch {
namespace {

// An even box needs no more than a pixel for a cell.
int pixels_along(int axis, const Slice& slice, const Case& description) {
    const Box& box = description.box;
    const Index most = box.dimension == 2 ? 640 : 400;
    if (!description.mesh) {
        return static_cast<int>(box.faces[axis] ? most : std::min(box.cells[axis], most));
    }
    const Point size = box.upper - box.lower;
    const double share = size[axis] / std::max(size[slice.across], size[slice.up]);
    return static_cast<int>(static_cast<double>(most) * std::max(share, 0.25));
}

List<Index> cells_of_pixels(Slice& slice, const Box& bounds, const Case& description) {
    slice.columns = pixels_along(slice.across, slice, description);
    const int rows = pixels_along(slice.up, slice, description);
    const auto coordinate = [&](int axis, double share) {
        return Box::between(bounds.lower[axis], bounds.upper[axis], share);
    };
    const int normal = slice.normal();
    slice.position = bounds.dimension == 3 ? coordinate(normal, 0.5) : 0;
    List<Point> points;
    for (int row = rows - 1; row >= 0; --row) {
        for (int column = 0; column < slice.columns; ++column) {
            Point& point = points.emplace_back();
            point[slice.across] = coordinate(slice.across, (column + 0.5) / slice.columns);
            point[slice.up] = coordinate(slice.up, (row + 0.5) / rows);
            // The middle may be a face, whose two sides would mingle.
            point[normal] = bounds.dimension == 3 ? coordinate(normal, 0.5 + 1e-7) : 0;
        }
    }
    if (description.mesh) {
        const List<Id> cells = cells_holding(*description.mesh, points);
        return {cells.begin(), cells.end()};
    }
    List<Index> cells;
    for (const Point& point : points) {
        cells.push_back(cell_holding(description, point).value_or(no_id));
    }
    return cells;
}

std::vector<Slice> blank_planes(int dimension) {
    std::vector<Slice> planes{{0, 1, 0, 0, {}}, {0, 2, 0, 0, {}}, {1, 2, 0, 0, {}}};
    planes.resize(dimension == 3 ? 3 : 1);
    return planes;
}

}  // namespace

double pixel_count(const Case& description) {
    double count = 0;
    for (const Slice& slice : blank_planes(description.box.dimension)) {
        count += pixels_along(slice.across, slice, description) * pixels_along(slice.up, slice, description);
    }
    return count;
}

Slices slices_of(const Case& description) {
    // The cells of a dual reach out past a periodic side.
    Slices slices{description.mesh ? bounds_of(description.mesh->vertices, description.box.dimension) : description.box,
                  blank_planes(description.box.dimension),
                  {}};
    std::vector<List<Index>> shown;
    List<Index>& cells = slices.cells;
    for (Slice& slice : slices.planes) {
        shown.push_back(cells_of_pixels(slice, slices.bounds, description));
        std::unique_copy(shown.back().begin(), shown.back().end(), std::back_inserter(cells));
    }
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    cells.erase(std::remove(cells.begin(), cells.end(), no_id), cells.end());
    for (std::size_t plane = 0; plane < shown.size(); ++plane) {
        for (const Index cell : shown[plane]) {
            const auto place = static_cast<Id>(std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin());
            slices.planes[plane].pixels.push_back(cell == no_id ? no_id : place);
        }
    }
    return slices;
}

}  // namespace fluxmarch
