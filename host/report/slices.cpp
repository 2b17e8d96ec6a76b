#include "host/report/slices.hpp"

#include <algorithm>
#include <numeric>

#include "host/domain/locate.hpp"
#include "host/mesh/elements.hpp"
#include "host/mesh/point_search.hpp"

namespace fluxmarch {
namespace {

// A plane of any shape has about as many pixels as a square one, so that a thin domain can fill a page's width.
double most_pixels_along(int axis, const Case& description) {
    constexpr double side = 640;
    const Box& box = description.box;
    const Point size = box.upper - box.lower;
    const double own = side * std::sqrt(std::clamp(size[axis] / size[1 - axis], 1 / 12.0, 12.0));
    // What an even box does not need along the other axis is left for this one.
    const bool is_other_even = !description.mesh && !box.faces[1 - axis];
    return is_other_even ? std::clamp(side * side / static_cast<double>(box.cells[1 - axis]), own, 4 * side) : own;
}

// An even box needs no more than a pixel for a cell.
int pixels_along(int axis, const Slice& slice, const Case& description, PixelLayout layout) {
    const Box& box = description.box;
    const bool is_square = layout == PixelLayout::square || box.dimension == 3;
    const auto most =
        static_cast<Index>(is_square ? (box.dimension == 2 ? 640 : 400) : most_pixels_along(axis, description));
    if (!description.mesh) {
        return static_cast<int>(box.faces[axis] ? most : std::min(box.cells[axis], most));
    }
    const Point size = box.upper - box.lower;
    const double share = is_square ? size[axis] / std::max(size[slice.across], size[slice.up]) : 1;
    return static_cast<int>(static_cast<double>(most) * std::max(share, 0.25));
}

bool keeps_all_cells(const Case& description) {
    constexpr Index most_cells_drawn = 250'000;
    return description.box.dimension == 2 && description.cell_count() <= most_cells_drawn;
}

List<Index> cells_of_pixels(Slice& slice, const Box& bounds, const Case& description, PixelLayout layout) {
    slice.columns = pixels_along(slice.across, slice, description, layout);
    const int rows = pixels_along(slice.up, slice, description, layout);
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
        count += pixels_along(slice.across, slice, description, PixelLayout::by_aspect) *
                 pixels_along(slice.up, slice, description, PixelLayout::by_aspect);
    }
    return keeps_all_cells(description) ? std::max(count, static_cast<double>(description.cell_count())) : count;
}

Slices slices_of(const Case& description, PixelLayout layout) {
    // The cells of a dual reach out past a periodic side.
    Slices slices{description.mesh ? bounds_of(description.mesh->vertices, description.box.dimension) : description.box,
                  blank_planes(description.box.dimension),
                  {}};
    std::vector<List<Index>> shown;
    List<Index>& cells = slices.cells;
    for (Slice& slice : slices.planes) {
        shown.push_back(cells_of_pixels(slice, slices.bounds, description, layout));
        std::unique_copy(shown.back().begin(), shown.back().end(), std::back_inserter(cells));
    }
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    cells.erase(std::remove(cells.begin(), cells.end(), no_id), cells.end());
    slices.has_all_cells = layout == PixelLayout::by_aspect && keeps_all_cells(description);
    if (slices.has_all_cells) {
        cells = List<Index>::filled(description.cell_count());
        std::iota(cells.begin(), cells.end(), 0);
    }
    for (std::size_t plane = 0; plane < shown.size(); ++plane) {
        for (const Index cell : shown[plane]) {
            const auto place = static_cast<Id>(std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin());
            slices.planes[plane].pixels.push_back(cell == no_id ? no_id : place);
        }
    }
    return slices;
}

List<Id> places_among(const Slices& given, const Slices& wanted, const Case& description) {
    const Slice& plane = given.planes.front();
    const int rows = plane.pixels.count() / plane.columns;
    List<Id> places;
    for (const Index cell : wanted.cells) {
        const auto pixel_along = [&](int axis, int count) {
            const double share = (description.centre(cell)[axis] - given.bounds.lower[axis]) /
                                 (given.bounds.upper[axis] - given.bounds.lower[axis]);
            return std::clamp(static_cast<int>(share * count), 0, count - 1);
        };
        const auto own = std::lower_bound(given.cells.begin(), given.cells.end(), cell);
        places.push_back(
            own != given.cells.end() && *own == cell
                ? static_cast<Id>(own - given.cells.begin())
                : plane.pixels[(rows - 1 - pixel_along(1, rows)) * plane.columns + pixel_along(0, plane.columns)]);
    }
    return places;
}

}  // namespace fluxmarch
