#include "host/input/place_check.hpp"

#include <fmt/format.h>

namespace fluxmarch {

double PlaceCheck::extent_from_centre(Index cell, int axis) const {
    const Box& box = case_.box;
    if (!case_.mesh) {
        return box.width(axis, box.cell_at(cell)[axis]) / 2;
    }
    return box.dimension == 1 ? (box.upper[0] - box.lower[0]) / static_cast<double>(case_.cell_count())
                              : std::pow(case_.volume(cell), 1.0 / box.dimension);
}

void PlaceCheck::add(Index row, const double* place, int line) {
    const Point centre = case_.centre(row);
    for (int axis = 0; axis < case_.box.dimension; ++axis) {
        if (std::isnan(place[axis])) {
            continue;
        }
        const double outside = std::abs(place[axis] - centre[axis]) - extent_from_centre(row, axis);
        for (std::size_t number = 0; number < units.size(); ++number) {
            const double unit = units[number];
            Rounding& rounding = roundings_[axis][number];
            rounding.is_possible =
                unit == 0 || (rounding.is_possible && std::abs(std::remainder(place[axis], unit)) < 1e-6 * unit);
            if (!rounding.first_misplaced && outside > std::max(unit / 2, 1e-4 * std::abs(centre[axis]))) {
                rounding.first_misplaced = {row, line, place[axis]};
            }
        }
    }
}

void PlaceCheck::refuse_misplaced_rows() const {
    for (int axis = 0; axis < case_.box.dimension; ++axis) {
        const auto coarsest = std::find_if(roundings_[axis].begin(), roundings_[axis].end(),
                                           [](const Rounding& rounding) { return rounding.is_possible; });
        if (const std::optional<Misplaced>& found = coarsest->first_misplaced) {
            throw InputError({case_.initial_file, found->line, ""},
                             fmt::format("this row has {0} = {1:g}, but its cell lies at {2}. Put the rows in the "
                                         "mesh's own order, x fastest on a box, or remove the column {0}",
                                         axis_name(axis), found->coordinate,
                                         point_text(case_.centre(found->row), case_.box.dimension)));
        }
    }
}

}  // namespace fluxmarch
