#include "host/data/case_cells.hpp"

#include <utility>

#include <fmt/format.h>

#include "host/domain/locate.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {

const std::shared_ptr<const CellLocator>& CaseCells::locator() const {
    return locator_ ? locator_ : locator_ = std::make_shared<const CellLocator>(case_.mesh);
}

std::optional<Index> CaseCells::cell_at(const Point& place, double slack) const {
    if (!case_.mesh) {
        return cell_holding(case_, place);
    }
    if (const CellWeights found = locator()->locate(place); found.gap <= slack) {
        return found.cell;
    }
    // A dual's cell at a periodic side lies whole on one side of the mesh.
    const std::optional<Index> cell =
        case_.mesh->is_dual && !case_.mesh->joins.empty() ? cell_holding(case_, place) : std::nullopt;
    return cell ? std::optional(case_.place_of(*cell)) : std::nullopt;
}

List<double> CaseCells::room_for_values(const Origin& origin) const {
    const auto cells = static_cast<double>(case_.cell_count());
    if (cells >= INT32_MAX || 16 * cells > free_memory()) {
        throw InputError(origin, fmt::format("this needs a value for each of {}, and {} is free. Use fewer cells",
                                             counted(cells, "cell"), bytes_text(free_memory())));
    }
    return List<double>::filled(case_.cell_count());
}

std::shared_ptr<const Field> CaseCells::field_of(List<double> values, bool are_labels) const {
    if (case_.mesh) {
        return mesh_field(locator(), std::move(values), are_labels ? MeshValues::labels : MeshValues::of_cells);
    }
    Triple<GridAxis> axes;
    for (int axis = 0; axis < case_.box.dimension; ++axis) {
        axes[axis].places.clear();
        for (Index face = 0; face <= case_.box.cells[axis]; ++face) {
            axes[axis].faces.push_back(case_.box.coordinate(axis, static_cast<double>(face)));
            axes[axis].places.insert(axes[axis].places.end(), face > 0 ? 1 : 0,
                                     case_.box.coordinate(axis, std::max(static_cast<double>(face) - 0.5, 0.0)));
        }
    }
    return grid_field(std::move(axes), std::move(values), are_labels);
}

std::shared_ptr<const Field> CaseCells::field_of(const DataTable& table, double share) const {
    const int dimension = case_.box.dimension;
    const auto axes = std::count_if(table.coordinates.items, table.coordinates.items + dimension,
                                    [](const List<double>& column) { return !column.empty(); });
    if (table.values.count() != case_.cell_count() || (table.has_places() && axes < dimension)) {
        return nullptr;
    }
    List<double> values = List<double>::filled(case_.cell_count(), NAN);
    for (Id row = 0; row < values.count(); ++row) {
        Point place = case_.centre(row);
        for (int axis = 0; axis < axes; ++axis) {
            place[axis] = table.coordinates[axis][row];
        }
        const auto lies_at = [&](Index cell) {
            const Point centre = case_.stored_centre(cell);
            return length(place - centre) <=
                   share * std::pow(case_.stored_volume(cell) / std::max(case_.girth(centre), 1e-300), 1.0 / dimension);
        };
        const std::optional<Index> cell =
            lies_at(case_.place_of(row)) ? case_.place_of(row) : cell_at(place, gap_of_chords);
        if (!cell || !lies_at(*cell) || !std::isnan(std::exchange(values[*cell], table.values[row]))) {
            return nullptr;
        }
    }
    return field_of(std::move(values));
}

}  // namespace fluxmarch
